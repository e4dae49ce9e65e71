/* A thread that is terminated inside the CAS of an insert leaves its key uncounted for good (J3 in journal.ts). */
import { codecs, Memory } from '@latchless/core';
import { IN_DOUBT } from '@latchless/core/testing';
import { expect, test, vi } from 'vitest';
import { ConcurrentHashMap } from '../src/index.ts';

function terminateInsideNextCas() {
  vi.spyOn(Memory.prototype, 'casNoted').mockImplementationOnce(function (at, expected, value, note) {
    this.cas(at, expected, value);
    this.write(note, IN_DOUBT);
    throw new Error('terminated');
  });
}

test('a table that shrinks has room for keys that the count has lost', () => {
  const map = new ConcurrentHashMap({ key: codecs.int32, value: codecs.int32 });
  for (let key = 0; key < 400; key++) map.set(key, key);
  for (let key = -70; key < 0; key++) {
    terminateInsideNextCas();
    expect(() => map.set(key, key)).toThrow('terminated');
  }
  vi.restoreAllMocks();
  for (let key = 0; key < 400; key++) map.delete(key);
  map.set(0, 0);
  expect([...map.keys()]).toHaveLength(71);
});

import { Memory } from '@latchless/core';
import { Broadcast, OutOfMemoryError, TreiberStack } from 'latchless';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { regionOf } from '../support/regions.ts';
import { soak, testSeed } from '../support/seed.ts';
import { create, fill, holderOf, KINDS, servedExecutor, textOf } from './holders.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const maxBytes = 1 << 20;

afterEach(() => void vi.restoreAllMocks());

/** Holds all the free room in unpublished blocks, as a descheduled thread might. Gives a function that lets go. */
function holdRoom({ handle }): () => void {
  const shield = regionOf(handle).enter();
  for (let words = maxBytes >> 4; words > 2; words >>= 1) while (shield.tryAllocate(words - 2));
  return () => shield.exit();
}

/** Counts the pauses for room instead of making them, and calls `atTenth` in the tenth. */
function watchPauses(atTenth = () => {}) {
  const pauses = vi.spyOn(Memory.prototype, 'wait').mockImplementation(() => {
    if (pauses.mock.calls.length === 10) atTenth();
    return 'timed-out';
  });
  return pauses;
}

describe.for(KINDS)('%s', (kind) => {
  const text = textOf(1, 5000);

  test('waits for room that is held back', () => {
    const structure = create(kind, maxBytes);
    const holder = holderOf(kind, structure);
    const pauses = watchPauses(holdRoom(structure));
    holder.put(0, text);
    expect([pauses.mock.calls.length, holder.take(0, text)]).toEqual([10, text]);
  });

  test('refuses with no pause when it is really full, even while another call is under way', () => {
    const structure = create(kind, maxBytes);
    const pauses = watchPauses();
    const other = regionOf(structure.handle).enter();
    fill(holderOf(kind, structure), 5000);
    other.exit();
    expect(pauses).not.toHaveBeenCalled();
  });
});

test('a broadcast waits for room that is held back', () => {
  const news = new Broadcast({ capacity: 4, maxBytes });
  const pauses = watchPauses(holdRoom(news));
  news.publish(textOf(1, 5000));
  expect([pauses.mock.calls.length, news.latest]).toEqual([10, textOf(1, 5000)]);
});

test.for(['first', 'later'])('the %s call of an executor waits for room that is held back', async (which) => {
  const { executor, served } = servedExecutor(maxBytes);
  if (which === 'later') await executor.run('echo', '');
  const pauses = watchPauses(holdRoom(executor));
  expect([await executor.run('echo', textOf(1, 5000)), pauses.mock.calls.length]).toEqual([textOf(1, 5000), 10]);
  executor.close();
  await served;
});

test('the wait has an end, and a value that could never fit does not wait', () => {
  const map = create('hash map', maxBytes);
  const letGo = holdRoom(map);
  const pauses = watchPauses();
  expect(() => map.set('a', 'x'.repeat(maxBytes - 1000))).toThrow(OutOfMemoryError);
  expect(pauses).not.toHaveBeenCalled();
  expect(() => map.set('a', 'x'.repeat(5000))).toThrow(OutOfMemoryError);
  expect(pauses.mock.calls.length).toBeGreaterThan(240);
  letGo();
  expect(map.size).toBe(0);
});

test('a push waits for a drain of many small items that is under way', () => {
  const stack = create('stack', maxBytes);
  const count = fill(holderOf('stack', stack), 100);
  const other = TreiberStack.attach(stack.handle);
  const pauses = watchPauses();
  // The drain has taken the items, and is copying the first.
  vi.spyOn(Memory.prototype, 'readWith').mockImplementationOnce(() => {
    expect(() => other.push(textOf(0, 100))).toThrow(OutOfMemoryError);
  });
  expect([stack.drain().length, pauses.mock.calls.length > 240]).toEqual([count, true]);
});

test('none of many threads is refused while the data is under a third', async () => {
  const parties = soak ? 32 : 16;
  const pool = testPool(worker, parties);
  const seed = testSeed();
  for (const kind of soak ? KINDS : ['hash map', 'sorted map', 'references', 'buffer', 'work queue']) {
    const overwrites = 'replace' in holderOf(kind, undefined);
    const jobs = overwrites ? ['sharedPlaces', 'oneFifth'] : ['ownPlaces'];
    for (const name of jobs) {
      const { handle } = create(kind, maxBytes);
      const steps = (name === 'oneFifth' ? 8 : 100) * (soak ? 10 : 1);
      const task = { kind, handle, maxBytes, parties, seed, steps, gate: new Int32Array(new SharedArrayBuffer(4)) };
      await Promise.all(Array.from({ length: parties }, (_, id) => pool.run({ ...task, id }, { name })));
    }
  }
});

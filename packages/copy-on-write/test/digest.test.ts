import { CopyOnWriteArraySet } from '@latchless/copy-on-write';
import { expect, test } from 'vitest';

test('long strings and bytes are found by value, also inside objects', () => {
  const members = [47, 48, 49, 5000].flatMap((length) => [
    'a'.repeat(length),
    'ж'.repeat(length),
    { text: 'a'.repeat(length), bytes: Buffer.alloc(length, 1) },
  ]);
  const set = CopyOnWriteArraySet.from(members);
  for (const member of structuredClone(members)) expect(set.has(member)).toBe(true);
  expect(set.has({ bytes: new Uint8Array(5000).fill(1), text: 'a'.repeat(5000) })).toBe(true);
  expect([set.has(`${'a'.repeat(4999)}b`), set.size]).toEqual([false, members.length]);
});

// The scheduler puts its own model in the place of a noted access, so the shipped one is tested here.
import { expect, test } from 'vitest';
import { moveFirst, split } from '../src/heap/lists.ts';
import { BLOCK_LINK } from '../src/memory/layout.ts';
import { Memory } from '../src/memory/memory.ts';

const [CELL, RETIRED, UNPUBLISHED, NOTE, BLOCK] = [8, 9, 10, 11, 64];

test.for([
  { name: 'fails', expected: 2, emptied: UNPUBLISHED, block: BLOCK, after: [1, 20, 24, 0, 99] },
  { name: 'publishes and retires', expected: 1, emptied: UNPUBLISHED, block: BLOCK, after: [5, BLOCK, 0, 7, 20] },
  { name: 'only publishes', expected: 1, emptied: UNPUBLISHED, block: 0, after: [5, 20, 0, 7, 99] },
  { name: 'only retires', expected: 1, emptied: 0, block: BLOCK, after: [5, BLOCK, 24, 7, 20] },
])('a noted CAS that $name', ({ expected, emptied, block, after }) => {
  const buffer = new SharedArrayBuffer(128, { maxByteLength: 1024 });
  const memory = new Memory(buffer);
  // The block lies past the view that `memory` has.
  buffer.grow(1024);
  const words = new Int32Array(buffer).fill(99);
  words.set([1, 20, 24, 0], CELL);
  expect(memory.casNoted(CELL, expected, 5, NOTE, 7, emptied, block, block + BLOCK_LINK, RETIRED)).toBe(expected === 1);
  expect([...words.subarray(CELL, NOTE + 1), words[BLOCK + BLOCK_LINK]]).toEqual(after);
  expect([...words.subarray(0, CELL)]).toEqual(Array(CELL).fill(99));
});

test('a block is cut from the front of another, which stays on its list', () => {
  const buffer = new SharedArrayBuffer(4 * (BLOCK + 8), { maxByteLength: 1024 });
  const memory = new Memory(buffer);
  // The rest lies past the view that `memory` has.
  buffer.grow(1024);
  const words = new Int32Array(buffer);
  words.set([BLOCK, 24], RETIRED);
  words.set([40, 20], BLOCK);
  split(memory, BLOCK, 12);
  moveFirst(memory, BLOCK, RETIRED, UNPUBLISHED);
  const pairAt = (at) => [...words.subarray(at, at + 2)];
  expect([RETIRED, BLOCK, BLOCK + 12].map(pairAt)).toEqual([
    [BLOCK + 12, BLOCK],
    [12, 24],
    [28, 20],
  ]);
});

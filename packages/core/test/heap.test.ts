import fc from 'fast-check';
import { expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { foreignShield } from '../../../test/support/shields.ts';
import {
  BLOCK_WORDS,
  BODY,
  createGrowable,
  Memory,
  NIL,
  OutOfMemoryError,
  Region,
  ROOT,
  thisOwner,
} from '../src/index.ts';
import { HEAP_START } from '../src/internals.ts';
import { IN_DOUBT } from '../src/memory/memory.ts';
import { FREE_LIST } from '../src/reclamation/records.ts';

const regionOf = (maxBytes) => new Region(createGrowable('Test', maxBytes, undefined).memory);
const EMPTY = HEAP_START * 4;

function fill(shield, words) {
  const blocks = [];
  for (let block = shield.tryAllocate(words); block !== NIL; block = shield.tryAllocate(words)) blocks.push(block);
  return blocks;
}

test('blocks never overlap each other or the bitmap, and nothing leaks', () => {
  const size = fc.oneof(fc.nat(12), fc.nat(300), fc.nat(40_000));
  const step = fc.oneof(fc.record({ allocate: size }), fc.record({ drop: fc.nat(), collect: fc.boolean() }));
  const maxBytes = fc.oneof(fc.integer({ min: 4096, max: 3_000_000 }), fc.constantFrom(2 ** 30, 2 ** 32));
  fc.assert(
    fc.property(maxBytes, fc.array(step, { size: 'large', maxLength: 200 }), (limit, steps) => {
      const region = regionOf(limit);
      const { memory } = region;
      const live = [];
      const drop = (shield, index, collect) => {
        const [{ block, words }] = live.splice(index, 1);
        for (let i = 0; i < words; i++) if (memory.read(block + BODY + i) !== ~block) throw new Error('overwritten');
        shield.retire(block);
        if (collect) shield.collect();
      };
      for (const { allocate, drop: index, collect } of steps) {
        const shield = region.enter();
        const block = allocate === undefined ? NIL : shield.tryAllocate(allocate);
        if (block !== NIL) {
          expect(block % 4).toBe(0);
          expect(memory.read(block + BLOCK_WORDS)).toBeLessThanOrEqual((allocate + BODY + 3) * (17 / 16));
          for (let i = 0; i < allocate; i++) memory.write(block + BODY + i, ~block);
          shield.disown();
          live.push({ block, words: allocate });
        } else if (index !== undefined && live.length > 0) drop(shield, index % live.length, collect);
        shield.exit();
      }
      const held = live.reduce((sum, { block }) => sum + memory.read(block + BLOCK_WORDS) * 4, 0);
      expect(region.stats().usedBytes).toBe(EMPTY + held);
      expect(region.stats().committedBytes).toBeLessThanOrEqual(limit);
      const shield = region.enter();
      while (live.length > 0) drop(shield, 0, true);
      shield.exit();
      expect(region.stats().usedBytes).toBe(EMPTY);
    }),
    { seed: testSeed(), numRuns: soak ? 5000 : 50 },
  );
});

test('room freed in one size is usable in any other', () => {
  const shield = regionOf(1 << 20).enter();
  for (const words of [2, 1022, 30, 100_000, 6]) {
    const blocks = fill(shield, words);
    expect(blocks.length * (words + BODY) * 4).toBeGreaterThan(words < 2000 ? 0.95 * 2 ** 20 : 0.75 * 2 ** 20);
    expect(() => shield.allocate(words)).toThrow(OutOfMemoryError);
    shield.disown();
    for (const block of blocks) shield.retire(block);
  }
});

test('blocks work up to the end of 4 GiB', () => {
  const region = regionOf(2 ** 32);
  const shield = region.enter();
  const block = shield.tryAllocateBetween(2 ** 30 - 64, 2 ** 30, 64);
  region.memory.store(block + 63, 7);
  expect([block, region.memory.load(2 ** 30 - 1)]).toEqual([2 ** 30 - 64, 7]);
  shield.free(block);
  expect(shield.tryAllocateBetween(2 ** 30 - 64, 2 ** 30, 64)).toBe(block);
});

test('a shield that is never released holds back only what it protects', () => {
  const region = regionOf(1 << 20);
  const replace = (value) => {
    const shield = region.enter();
    const block = shield.allocate(2);
    region.memory.write(block + BODY, value);
    const old = region.memory.load(ROOT);
    shield.publish(ROOT, old, block, old);
    shield.exit();
  };
  replace(42);
  const pinned = foreignShield(new Region(new Memory(region.memory.buffer))).protect(1, ROOT);
  for (let i = 0; i < 100_000; i++) replace(-1);
  expect(region.memory.read(pinned + BODY)).toBe(42);
  expect(region.stats()).toMatchObject({ usedBytes: EMPTY + 32, committedBytes: 4096 });
});

test('any number of shields can be held at once, and several more in a full region', () => {
  const region = regionOf(1 << 20);
  const shields = Array.from({ length: 1000 }, () => foreignShield(region));
  fill(shields[0], 2);
  shields.push(...Array.from({ length: 32 }, () => foreignShield(region)));
  expect(new Set(shields.map((shield) => shield.record)).size).toBe(1032);
  expect(() => Array.from({ length: 32 }, () => foreignShield(region))).toThrow(/bookkeeping of one more thread/);
});

test('a shield that was abandoned while another was entered inside it is recovered', () => {
  const [outer, inner, third] = [regionOf(4096), regionOf(4096), regionOf(4096)];
  const abandoned = outer.enter();
  abandoned.allocate(2);
  inner.enter().exit();
  expect(outer.stats().usedBytes).toBe(EMPTY + 16);
  // All that a `finally` can do on a full stack.
  abandoned.inUse = false;
  third.enter().exit();
  expect(outer.heap.used(0, outer.heap.maxWords)).toBe(0);
});

test('a shield that is left in use refuses to be entered, until the next microtask', async () => {
  const region = regionOf(4096);
  region.enter().allocate(2);
  expect(() => region.enter()).toThrow('This shield is in use');
  await null;
  region.enter().exit();
  expect(region.stats().usedBytes).toBe(EMPTY);
});

test('the count survives the wrap of its shares', () => {
  const region = regionOf(4096);
  const [adder, remover] = [foreignShield(region), foreignShield(region)];
  for (let i = 0; i < 5; i++) {
    adder.unlink(ROOT, 0, 0, NIL, 2 ** 30 + 1);
    remover.unlink(ROOT, 0, 0, NIL, -(2 ** 30));
  }
  expect(region.count()).toBe(5);
});

test('recovery lets go of a free list that a terminated CAS may have taken', () => {
  const region = regionOf(1 << 20);
  const { record } = foreignShield(region);
  region.memory.write(record + FREE_LIST, IN_DOUBT);
  region.recover(thisOwner());
  expect([region.memory.read(record + FREE_LIST), region.stats().usedBytes]).toEqual([NIL, EMPTY]);
});

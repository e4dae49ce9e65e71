import { codecs, Memory, OutOfMemoryError, openHandle, Region, Shield } from '@latchless/core';
import { forgetShields } from '@latchless/core/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { foreignShield } from '../../../test/support/shields.ts';
import { BoundedBuffer, SpscBuffer } from '../src/index.ts';

afterEach(() => vi.restoreAllMocks());

/** How often `work` calls any of these methods of `Memory`. */
function calls(names, work, Class = Memory) {
  const spies = names.map((name) => vi.spyOn(Class.prototype, name));
  work();
  const count = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  vi.restoreAllMocks();
  return count;
}

const regionOf = (handle) => new Region(openHandle('BoundedBuffer', handle).memory);

function takeEveryRecord(region) {
  const shields = [];
  expect(() => {
    for (;;) shields.push(foreignShield(region));
  }).toThrow(OutOfMemoryError);
  return shields;
}

const ATOMIC = [
  'load',
  'store',
  'cas',
  'compareExchange',
  'exchange',
  'add',
  'and',
  'or',
  'casNoted',
  'andNoted',
  'orNoted',
];
const ITEMS = 4096;

test.for([
  { Buffer: BoundedBuffer, perItem: 2.5, needless: 2 },
  { Buffer: SpscBuffer, perItem: 2.1, needless: 1 },
])('$Buffer.name makes few atomic accesses, far fewer in batches, and no notify', ({ Buffer, perItem, needless }) => {
  const buffer = new Buffer({ capacity: ITEMS, value: codecs.int32 });
  const singly = () => {
    for (let i = 0; i < ITEMS; i++) buffer.put(2 ** 31 - 1 - i);
    for (let i = 0; i < ITEMS; i++) buffer.take();
  };
  const batch = new Int32Array(256);
  const inBatches = () => {
    while (buffer.offerAll(batch) > 0);
    while (buffer.drainInto(batch) > 0);
  };
  expect(calls(ATOMIC, singly) / ITEMS).toBeLessThan(perItem);
  expect(calls(ATOMIC, inBatches) / ITEMS).toBeLessThan(perItem / 10);
  expect(calls(['tryAllocate'], singly, Shield)).toBeLessThan(ITEMS / 200);
  expect(calls(['notify'], singly)).toBe(0);
  // A waiter that gave up leaves its flag set. A short timeout could run out before that, so the sleeps are skipped.
  vi.spyOn(Memory.prototype, 'wait').mockReturnValue('timed-out');
  expect(() => buffer.take({ timeout: 600_000 })).toThrow(/timed out/);
  // One notify clears the flag. A BoundedBuffer first tries to wake a single sleeper.
  expect(calls(['notify'], singly)).toBe(needless);
  expect(calls(['notify'], singly)).toBe(0);
});

test('pins take a few hazard records at most, and give them back at the next microtask', async () => {
  const { handle } = new BoundedBuffer({ capacity: 1, value: codecs.int32 });
  const region = regionOf(handle);
  for (let task = 0; task < 300; task++) {
    const buffer = BoundedBuffer.attach(handle);
    for (let i = 0; i < 100; i++) if (!buffer.offer(i) || buffer.poll() !== i) throw new Error(`${i} was lost`);
  }
  const records = region.hazardRecordCount();
  expect(records).toBeGreaterThan(4);
  expect(records).toBeLessThanOrEqual(10);
  await null;
  // Every record is free, so as many shields need no new one.
  for (let i = 0; i < records; i++) foreignShield(region);
  expect(region.hazardRecordCount()).toBe(records);
});

test('a thread gives its pins back before it sleeps', () => {
  const buffer = new BoundedBuffer({ capacity: 1, value: codecs.int32 });
  const region = regionOf(buffer.handle);
  for (let i = 0; i < 100; i++) if (!buffer.offer(i) || buffer.poll() !== i) throw new Error(`${i} was lost`);
  const records = region.hazardRecordCount();
  vi.spyOn(Memory.prototype, 'wait').mockImplementationOnce(() => {
    for (const shield of Array.from({ length: records }, () => foreignShield(region))) shield.exit();
    buffer.offer(7);
    return 'ok';
  });
  expect(buffer.take()).toBe(7);
  expect(region.hazardRecordCount()).toBe(records);
});

test("a thread's own pin does not keep it from the last hazard record", () => {
  const buffer = new BoundedBuffer({ capacity: 5000, value: codecs.int32, maxBytes: 2 ** 20 });
  buffer.offerAll(new Int32Array(3000));
  const region = regionOf(buffer.handle);
  const last = foreignShield(region);
  for (const words of [2000, 20]) while (last.tryAllocate(words));
  takeEveryRecord(region);
  last.disown();
  last.exit();
  let taken = 0;
  while (buffer.poll() !== undefined) taken++;
  expect(taken).toBe(3000);
});

test.for([
  { role: 'producer', act: (buffer) => buffer.offer(1) },
  { role: 'consumer', act: (buffer) => buffer.poll() },
])('an SpscBuffer notices a second $role in the middle of a call', ({ role, act }) => {
  const buffer = new SpscBuffer({ capacity: 8, value: codecs.int32 });
  buffer.offerAll([1, 2, 3]);
  vi.spyOn(Memory.prototype, 'compareExchange').mockImplementationOnce(function (...args) {
    act(SpscBuffer.attach(buffer.handle));
    return this.compareExchange(...args);
  });
  expect(() => act(buffer)).toThrow(`two ${role}s at once`);
});

test.for([
  { call: 'drain', take: (buffer) => buffer.drain().length },
  { call: 'drainInto', take: (buffer) => buffer.drainInto(new Int32Array(8)) },
])('$call gives what it has taken when the last hazard record goes to another thread', ({ take }) => {
  const buffer = new BoundedBuffer({ capacity: 8, value: codecs.int32, maxBytes: 4096 });
  buffer.offerAll([1, 2, 3]);
  buffer.offerAll([4, 5]);
  const region = regionOf(buffer.handle);
  const shields = takeEveryRecord(region);
  shields.pop().exit();
  vi.spyOn(Shield.prototype, 'exit').mockImplementationOnce(function () {
    this.exit();
    shields.push(foreignShield(region));
  });
  expect(take(buffer)).toBe(3);
  expect(() => take(buffer)).toThrow(OutOfMemoryError);
  shields.pop().exit();
  expect(buffer.drain()).toEqual([4, 5]);
});

test('a death strands no more than the manual says, whatever its record had gathered', () => {
  const item = 'x'.repeat(244);
  let worst = 0;
  for (let polls = 0; polls < 70; polls++) {
    const buffer = new BoundedBuffer({ capacity: 5000, value: codecs.string });
    const usedWhenEmpty = () => {
      buffer.drain();
      buffer.offerAll(['a', 'b']);
      buffer.drain();
      return buffer.stats().usedBytes;
    };
    const before = usedWhenEmpty();
    for (let i = 0; i < 3000; i++) buffer.offer(item);
    buffer.drain(1100);
    buffer.stats();
    for (let i = 0; i < polls; i++) buffer.poll();
    // A shield that is never left is what a death leaves.
    vi.spyOn(Shield.prototype, 'exit').mockImplementationOnce(forgetShields);
    expect(BoundedBuffer.attach(buffer.handle).size).toBe(1900 - polls);
    vi.restoreAllMocks();
    worst = Math.max(worst, usedWhenEmpty() - before);
  }
  expect(worst).toBeLessThanOrEqual(30 * 1024);
});

import { codecs, Memory, openHandle, Region } from '@latchless/core';
import { afterEach, expect, test, vi } from 'vitest';
import { BoundedBuffer, SpscBuffer } from '../src/index.ts';

afterEach(() => vi.restoreAllMocks());

/** How often `work` calls any of these methods of `Memory`. */
function calls(names, work) {
  const spies = names.map((name) => vi.spyOn(Memory.prototype, name));
  work();
  const count = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  vi.restoreAllMocks();
  return count;
}

const ATOMIC = ['load', 'store', 'cas', 'compareExchange', 'exchange', 'add', 'and', 'or'];
const ITEMS = 4096;

test.for([
  { Buffer: BoundedBuffer, perItem: 2.5 },
  { Buffer: SpscBuffer, perItem: 2.1 },
])('$Buffer.name makes few atomic accesses, far fewer in batches, and no notify', ({ Buffer, perItem }) => {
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
  expect(calls(['allocated'], singly)).toBeLessThan(ITEMS / 200);
  expect(calls(['notify'], singly)).toBe(0);
  // A waiter that gave up costs one.
  expect(() => buffer.take({ timeout: 1 })).toThrow(/timed out/);
  expect(calls(['notify'], singly)).toBeLessThanOrEqual(1);
});

test('pins take a few guard slots at most, and give them back at the next microtask', async () => {
  const { handle } = new BoundedBuffer({ capacity: 1, value: codecs.int32 });
  const region = new Region(openHandle('BoundedBuffer', handle).memory);
  for (let task = 0; task < 300; task++) {
    const buffer = BoundedBuffer.attach(handle);
    for (let i = 0; i < 100; i++) if (!buffer.offer(i) || buffer.poll() !== i) throw new Error(`${i} was lost`);
  }
  const slots = region.slotCount();
  expect(slots).toBeGreaterThan(4);
  expect(slots).toBeLessThanOrEqual(10);
  await null;
  // Every slot is free, so as many guards need no new one.
  for (let i = 0; i < slots; i++) region.enter();
  expect(region.slotCount()).toBe(slots);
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

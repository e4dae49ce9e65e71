import { Memory, OutOfMemoryError } from '@latchless/core';
import { expect, onTestFinished, vi } from 'vitest';
import { WorkQueue } from '../src/index.ts';

export function queueOf(items, options) {
  const queue = new WorkQueue(options);
  queue.addAll(items);
  return queue;
}

export const counts = ({ size, pending }) => [size, pending];

export const takeAll = (queue) => Array.from({ length: queue.size }, () => queue.poll());

/** Finishes the waiting items, and gives them. */
export function finishAll(queue) {
  const items = [];
  for (let lease = queue.poll(); lease?.done(); lease = queue.poll()) items.push(lease.item);
  return items;
}

/** Calls `add` with 0, 1, 2… until there is no room, and gives the number of calls that found some. */
export function untilFull(add) {
  for (let count = 0; ; count++) {
    try {
      add(count);
    } catch (error) {
      expect(error).toBeInstanceOf(OutOfMemoryError);
      return count;
    }
  }
}

/** Fakes the clocks until the test ends. Gives a function that moves them on. */
export function fakeTime() {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  return (milliseconds) => void vi.advanceTimersByTime(milliseconds);
}

/** The number of atomic loads that `action` makes: a measure of its work that no other process disturbs. */
export function loadsOf(action) {
  const { load } = Memory.prototype;
  let loads = 0;
  Memory.prototype.load = function counted(at) {
    loads++;
    return load.call(this, at);
  };
  try {
    action();
  } finally {
    Memory.prototype.load = load;
  }
  return loads;
}

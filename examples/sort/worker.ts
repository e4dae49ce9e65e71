import type { AtomicInteger, ConcurrentHashSet, TaskContext } from 'latchless';

export interface State {
  numbers: Int32Array;
  /** The ranges whose sorting has begun. */
  begun: ConcurrentHashSet<string>;
  /** For the demonstration: the worker that counts it down to 0 dies. */
  fuse: AtomicInteger;
}

/** A shorter range is not worth dividing. */
const SHORT = 10_000;

/** Quicksort, in place, of the numbers from `from` to before `to`. */
export function sort({ from, to }: { from: number; to: number }, context: TaskContext<State>): void {
  const { numbers, begun, fuse } = context.state;
  // After a death a task or a fork runs again, but a swap that was cut short has lost a number for good.
  if (!begun.add(`${from}-${to}`)) {
    throw new Error(`A worker died while it sorted ${from} to ${to}, so the array may have lost numbers`);
  }
  if (fuse.decrementAndGet() === 0) {
    numbers.copyWithin(from, to - 1, to);
    process.exit(1);
  }
  if (to - from <= SHORT) return void numbers.subarray(from, to).sort();
  const middle = partition(numbers, from, to);
  const left = context.fork(sort, { from, to: middle });
  sort({ from: middle, to }, context);
  left.join();
}

/** Hoare's partition. Gives a place inside the range, with no number before it greater than any from there on. */
function partition(numbers: Int32Array, from: number, to: number): number {
  const pivot = numbers[(from + to - 1) >>> 1] as number;
  for (let low = from, high = to - 1; ; low++, high--) {
    while ((numbers[low] as number) < pivot) low++;
    while ((numbers[high] as number) > pivot) high--;
    if (low >= high) return high + 1;
    const held = numbers[low] as number;
    numbers[low] = numbers[high] as number;
    numbers[high] = held;
  }
}

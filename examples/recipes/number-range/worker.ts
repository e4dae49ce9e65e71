import { AtomicInteger, AtomicReference, CountDownLatch } from 'latchless';

export interface Range {
  lower: number;
  upper: number;
}

interface Task {
  change: Partial<Range>;
  checked: CountDownLatch['handle'];
  lower: AtomicInteger['handle'];
  upper: AtomicInteger['handle'];
  range: AtomicReference<Range>['handle'];
}

/** Forces the bad interleaving: neither thread writes until both have checked. */
function waitForTheOther({ checked }: Task): void {
  const latch = CountDownLatch.attach(checked);
  latch.countDown();
  latch.wait();
}

/** Broken: each bound is atomic, but the check and the write are two steps. */
export function twoAtomics(task: Task): boolean {
  const [lower, upper] = [AtomicInteger.attach(task.lower), AtomicInteger.attach(task.upper)];
  const { change } = task;
  const valid = (change.lower ?? lower.get()) <= (change.upper ?? upper.get());
  waitForTheOther(task);
  if (valid && change.lower !== undefined) lower.set(change.lower);
  if (valid && change.upper !== undefined) upper.set(change.upper);
  return valid;
}

/** Right: the write happens only if the range is still the one that was checked. */
export function oneReference(task: Task): boolean {
  const range = AtomicReference.attach(task.range);
  for (;;) {
    const old = range.get();
    const next = { ...old, ...task.change };
    if (next.lower > next.upper) return false;
    waitForTheOther(task);
    if (range.compareAndSet(old, next)) return true;
  }
}

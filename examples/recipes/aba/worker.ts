import { AtomicIntegerArray, AtomicStampedReference, CountDownLatch } from 'latchless';

export interface Task {
  /** A stack of recycled nodes: the node on top, and the node under each. -1 is none. */
  top: AtomicStampedReference<number>['handle'];
  under: AtomicIntegerArray['handle'];
  /** What each change adds to the stamp. With 0 the stamp tells nothing, as if there were none. */
  step: 0 | 1;
  hasRead: CountDownLatch['handle'];
  mayGoOn: CountDownLatch['handle'];
}

function pop(task: Task, beforeSwap?: () => void): number {
  const top = AtomicStampedReference.attach(task.top);
  for (;;) {
    const { reference: node, stamp } = top.get();
    const next = AtomicIntegerArray.attach(task.under).get(node);
    beforeSwap?.();
    if (top.compareAndSet(node, next, stamp, stamp + task.step)) return node;
  }
}

function push(task: Task, node: number): void {
  const top = AtomicStampedReference.attach(task.top);
  for (;;) {
    const { reference: next, stamp } = top.get();
    AtomicIntegerArray.attach(task.under).set(node, next);
    if (top.compareAndSet(next, node, stamp, stamp + task.step)) return;
  }
}

/** Reads "A, with B under it", and is held up before it swaps. */
export function slowPop(task: Task): number {
  return pop(task, () => {
    CountDownLatch.attach(task.hasRead).countDown();
    CountDownLatch.attach(task.mayGoOn).wait();
  });
}

/** Meanwhile takes A and B, and puts A back. It keeps B. */
export function overtake(task: Task): number {
  CountDownLatch.attach(task.hasRead).wait();
  const [a, b] = [pop(task), pop(task)];
  push(task, a);
  CountDownLatch.attach(task.mayGoOn).countDown();
  return b;
}

// The ABA problem: a compare-and-set cannot tell "still A" from "A again". A stamp that every change moves on can.
import { AtomicIntegerArray, AtomicStampedReference, CountDownLatch, codecs } from 'latchless';
import { workersOf } from '../workers.ts';
import type { Task } from './worker.ts';

const run = workersOf(import.meta.url);

for (const step of [0, 1] as const) {
  // A on B on C.
  const top = new AtomicStampedReference(0, 0, { value: codecs.int32 });
  const task: Task = {
    top: top.handle,
    under: new AtomicIntegerArray([1, 2, -1]).handle,
    step,
    hasRead: new CountDownLatch(1).handle,
    mayGoOn: new CountDownLatch(1).handle,
  };
  const taken = await Promise.all([run<number>('slowPop', task), run<number>('overtake', task)]);
  const [first, second, left] = [...taken, top.getReference()].map((node) => 'ABC'[node]);
  console.log(`${step ? 'with' : 'without'} a stamp: ${first} and ${second} are taken, and ${left} is on top`);
}

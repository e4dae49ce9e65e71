// Keeping lower ≤ upper. From 0 to 10, one thread raises lower to 5 while another drops upper to 4.
import { AtomicInteger, AtomicReference, CountDownLatch } from 'latchless';
import { workersOf } from '../workers.ts';
import type { Range } from './worker.ts';

const run = workersOf(import.meta.url);
const [lower, upper] = [new AtomicInteger(0), new AtomicInteger(10)];
const range = new AtomicReference<Range>({ lower: 0, upper: 10 });

async function race(name: string): Promise<number> {
  const task = { lower: lower.handle, upper: upper.handle, range: range.handle, checked: new CountDownLatch(2).handle };
  const accepted = await Promise.all([{ lower: 5 }, { upper: 4 }].map((change) => run(name, { ...task, change })));
  return accepted.filter(Boolean).length;
}

console.log(`two atomics: ${await race('twoAtomics')} accepted, ${lower.get()} to ${upper.get()}`);
console.log(`one reference: ${await race('oneReference')} accepted, ${range.get().lower} to ${range.get().upper}`);

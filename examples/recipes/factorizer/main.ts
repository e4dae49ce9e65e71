// A factorizer that remembers its last answer. The number and its factors are one value, so they change together.
import { AtomicReference, LongAdder } from 'latchless';
import { workersOf } from '../workers.ts';
import type { Last } from './worker.ts';

const run = workersOf(import.meta.url);
const last = new AtomicReference<Last>({ number: 2, factors: [2] });
const [hits, requests] = [new LongAdder(), new LongAdder()];
const numbers = Array.from({ length: 3000 }, (_, i) => 1_000_000 + Math.floor(i / 3));

const task = { numbers, last: last.handle, hits: hits.handle, requests: requests.handle };
const answers = await Promise.all([1, 2, 3].map(() => run<number[][]>('serve', task)));
const wrong = answers.flatMap((list) => list.filter((factors, i) => factors.reduce((a, b) => a * b) !== numbers[i]));
console.log(`${requests.sum()} requests, ${hits.sum()} hits, ${wrong.length} wrong answers`);

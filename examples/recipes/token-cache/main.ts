// Reading a valid token takes no lock. When it has expired, one thread refreshes it and the others wait for that.
import { AtomicInteger, AtomicReference, CountDownLatch, Mutex } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { workersOf } from '../workers.ts';
import type { Token } from './worker.ts';

const refreshing = new Mutex();
recoverOnExit(refreshing); // a worker that is terminated while it refreshes does not block the rest
const run = workersOf(import.meta.url);
const token = new AtomicReference<Token>({ text: '', expires: 0 });
const issued = new AtomicInteger(0);

for (const now of [0, 30, 60]) {
  const handles = { token: token.handle, refreshing: refreshing.handle, issued: issued.handle };
  const task = { ...handles, now, sawExpiry: new CountDownLatch(3).handle };
  console.log(`at ${now} s:`, ...(await Promise.all([1, 2, 3].map(() => run<string>('getToken', task)))));
}
console.log(`${issued.get()} tokens issued`);

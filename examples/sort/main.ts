// Sorts a million numbers in shared memory, by forks.
//   npm run example -- examples/sort/main.ts [n, to have a worker die half way through a swap in the nth range]
import { randomFillSync } from 'node:crypto';
import { AtomicInteger, ConcurrentHashSet } from 'latchless';
import { ThreadPool } from 'latchless/node';
import type * as tasks from './worker.ts';

const numbers = new Int32Array(new SharedArrayBuffer(4 * 1_000_000));
numbers.set(randomFillSync(new Int32Array(numbers.length)));
const expected = numbers.toSorted();

const state: tasks.State = {
  numbers,
  begun: new ConcurrentHashSet<string>(),
  fuse: new AtomicInteger(Number(process.argv[2] ?? 0)),
};

const pool = new ThreadPool<typeof tasks>(new URL('./worker.js', import.meta.url), { state });
try {
  await pool.run('sort', { from: 0, to: numbers.length });
  const right = numbers.every((number, i) => number === expected[i]);
  console.log(`Sorted ${numbers.length} numbers in ${state.begun.size} ranges, ${right ? 'correctly' : 'WRONGLY'}`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  await pool.close();
}

// As a namespace, because the build of an earlier commit may lack the class.
import * as node from 'latchless/node';
import type * as tasks from '../../calls-worker.ts';
import { type CallContender, WORKERS } from '../../workloads/calls.ts';
import { emptyBoard, type ForkContender, serialFib, serialQueens } from '../../workloads/fork-join.ts';

/** With the default settings. It ends with the thread that starts it. */
function start(): node.ThreadPool<typeof tasks> {
  return new node.ThreadPool<typeof tasks>(new URL('./calls-worker.js', import.meta.url), { threads: WORKERS });
}

export const pooledCalls: CallContender = {
  name: 'ThreadPool',
  ours: true,
  open() {
    const pool = start();
    return { run: (task, input) => pool.run(task, input as never), map: (inputs) => pool.map('tiny', inputs) };
  },
};

export const pooledForks: ForkContender = {
  name: 'ThreadPool',
  ours: true,
  open(_, { problem, n }) {
    const pool = start();
    return problem === 'fib' ? () => pool.run('fib', n) : () => pool.run('queens', emptyBoard(n));
  },
};

/** Plain recursion in one thread. */
export const serial: ForkContender = {
  name: 'serial',
  open: (_, { problem, n }) => (problem === 'fib' ? () => serialFib(n) : () => serialQueens(2 ** n - 1, 0, 0, 0)),
};

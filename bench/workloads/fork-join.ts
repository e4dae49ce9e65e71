import type { TaskContext } from 'latchless';
import type { Contender, Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

export interface ForkParams {
  problem: 'fib' | 'queens';
  n: number;
  answer: number;
}

/** Solves the problem once. */
export type Solver = () => number | Promise<number>;
export type ForkContender = Contender<ForkParams, Solver>;

export const forkJoin: Workload<ForkParams, Solver> = {
  name: 'fork-join',
  prepare: (solve, { answer }) => ({
    async step() {
      expectEqual('the answer', await solve(), answer);
      return 1;
    },
  }),
};

export function serialFib(n: number): number {
  return n < 2 ? n : serialFib(n - 1) + serialFib(n - 2);
}

/** With a fork at every call. */
export function fib(n: number, context: TaskContext): number {
  if (n < 2) return n;
  const left = context.fork(fib, n - 1);
  return fib(n - 2, context) + left.join();
}

/** Masks: every column, those that are taken, and those of the next row that each diagonal attacks. */
export type Board = [all: number, columns: number, left: number, right: number, row: number];

export const emptyBoard = (n: number): Board => [2 ** n - 1, 0, 0, 0, 0];

export function serialQueens(all: number, columns: number, left: number, right: number): number {
  if (columns === all) return 1;
  let count = 0;
  for (let free = all & ~(columns | left | right); free !== 0; free &= free - 1) {
    const queen = free & -free;
    count += serialQueens(all, columns | queen, (left | queen) << 1, (right | queen) >> 1);
  }
  return count;
}

const FORKED_ROWS = 4;

/** With a fork for each queen of the first rows. */
export function queens([all, columns, left, right, row]: Board, context: TaskContext): number {
  if (row === FORKED_ROWS) return serialQueens(all, columns, left, right);
  const forks = [];
  for (let free = all & ~(columns | left | right); free !== 0; free &= free - 1) {
    const queen = free & -free;
    const next: Board = [all, columns | queen, (left | queen) << 1, (right | queen) >> 1, row + 1];
    forks.push(context.fork(queens, next));
  }
  return forks.reduceRight((count, fork) => count + fork.join(), 0);
}

/* Ending a dead thread's calls and jobs. It goes by the handle, so the executor may come from any copy of the library. */
import { ANONYMOUS, type Handle, openHandle } from '@latchless/core';
import { threadState } from '@latchless/core/internals';
import { Board } from './protocol/board.ts';
import { EXCUSED, LOST } from './protocol/job.ts';
import { recover } from './protocol/recover.ts';

/** Call the result with the id of a thread that has exited. Lock-free, and harmless if repeated or interrupted. */
export function recoveryOf(handle: Handle): (owner: number) => void {
  const board = new Board(openHandle('Executor', handle).memory);
  return (owner) => {
    if (owner !== ANONYMOUS) recover(board, owner, excused().delete(keyOf(board, owner)) ? EXCUSED : LOST);
  };
}

/** Has this thread's next recovery of `owner` cost that thread's tasks no attempt. */
export function excuse(board: Board, owner: number): void {
  excused().add(keyOf(board, owner));
}

function excused(): Set<string> {
  return threadState('excusedThreads', () => new Set<string>());
}

function keyOf({ memory }: Board, owner: number): string {
  return `${memory.id} ${owner}`;
}

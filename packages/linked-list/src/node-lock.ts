/*
 * The lock in a node: bit 0 while it is held, and bit 1 if somebody sleeps on it. The caller keeps the node protected
 * from before `lock` until after `unlock`. Nothing frees the lock of a thread that has died.
 */
import { type Address, type Memory, waitFor } from '@latchless/core';
import { FlaggedWord, NO_LIMIT } from '@latchless/core/waiting';
import { LOCK } from './node.ts';
import type { Window } from './window.ts';

const FREE = 0;
const HELD = 1;
const SLEEPER = 2;

/** No call comes between taking or freeing a lock and counting it, so a stack overflow cannot leave the count wrong. */
export function lock(window: Window, node: Address): void {
  const { memory } = window.shield;
  if (!memory.cas(node + LOCK, FREE, HELD)) awaitLock(memory, node + LOCK);
  window.locks++;
}

export function unlock(window: Window, node: Address): void {
  const { memory } = window.shield;
  const before = memory.exchange(node + LOCK, FREE);
  window.locks--;
  if (before & SLEEPER) memory.notify(node + LOCK);
}

function awaitLock(memory: Memory, at: number): void {
  const lockWord = new FlaggedWord(memory, at, true, SLEEPER, (word) => word !== FREE);
  const attempt = (): true | undefined => (memory.load(at) === FREE && memory.cas(at, FREE, HELD)) || undefined;
  waitFor(lockWord, attempt, NO_LIMIT, 'A list with node locks', 'use LockFreeList');
}

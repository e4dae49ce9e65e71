/*
 * The errors that `errorTtl` keeps. Each is a note in the table, in place of the load that threw it. They are not
 * entries, so that an outage evicts none of the stale values that it makes precious. A queue of their own bounds them
 * instead. They all last equally long, so the oldest is the first to expire.
 */
import { type Address, NIL, type Shield } from '@latchless/core';
import { FAILURE, flagsOf, keyOffset, POLICY_WORD, weightFor } from './storage/entry.ts';
import type { Storage } from './storage/storage.ts';

/** There may be `maxEntries` failures, or this many if that is more, in up to this share of the cache's words. */
const FEW_FAILURES = 64;
const FAILURES_SHARE = 1 / 4;
/** What a key adds to the table and its reserve, at most. */
const TABLE_WORDS = 16;

/**
 * Queues a failure of the current key, and drops the oldest. Gives its position, or `undefined` if there is no room.
 */
export function queueFailure(storage: Storage, shield: Shield, hash: number, errorWords: number): number | undefined {
  const { failureQueue: queue, budget, directory } = storage;
  const words = weightFor(keyOffset(FAILURE) + directory.keyWords() + errorWords) + TABLE_WORDS;
  const most = Math.min(Math.max(budget.maxEntries, FEW_FAILURES), (budget.wordLimit() * FAILURES_SHARE) / words);
  for (let left = FEW_FAILURES; left > 0 && queue.length() >= most; left--) dropOldest(storage, shield);
  return queue.push(shield, hash) ? queue.position : undefined;
}

function dropOldest(storage: Storage, shield: Shield): void {
  const { failureQueue: queue, directory, memory } = storage;
  const hash = queue.pop(shield);
  const isOldest = (entry: Address): boolean =>
    entry !== NIL && flagsOf(memory, entry) === FAILURE && memory.read(entry + POLICY_WORD) === queue.position;
  if (hash === 0) return;
  directory.open(shield, hash);
  const failure = [directory.newer, directory.older].find(isOldest);
  // A failure that is missed stays until it expires.
  if (failure !== undefined) storage.remove(shield, failure);
}

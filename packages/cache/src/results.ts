/*
 * The result of a load, for the callers that wait for it in other threads. The value itself may be evicted or expire
 * before they look, or not be stored at all, and they would then load again.
 *
 * Each of them counts itself in the load, by replacing it with a copy (claims.ts). So the CAS that ends the load proves
 * how many there are, and before that CAS the loader leaves them a note. It has the same key under another hash, made
 * from the load's chain, where nobody else finds it. The last waiter removes it. If one has died, or has lost a
 * race in leaving or removing, the sweep does.
 *
 * A note that is missing, for want of room or after a `clear`, only makes a waiter load next.
 */
import { type Encoded, encodedWords, NIL } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { POLICY_WORD, RESULT, valueIn } from './storage/entry.ts';
import { AGAIN, ifRoom, type Store } from './store.ts';

/** A value that takes more than this share of the cache is not written twice. */
const LARGEST_SHARE = 1 / 8;

/** Keeps `value` for as many `waiters` of `chain`, in place of whatever was kept for them. */
export function keepResult(store: Store, key: Encoded, chain: number, value: Encoded, waiters: number): void {
  const { storage, writer } = store;
  const note = { flags: RESULT, time: processTime(), word: waiters, value };
  ifRoom(() =>
    store.withEntry(key, hashOf(store, key, chain), (shield, old) => {
      if (encodedWords(value) > storage.budget.wordLimit() * LARGEST_SHARE) return true;
      return writer.putNote(shield, old, NIL, note) || AGAIN;
    }),
  );
}

/** For a waiter that was counted in `chain`, which has ended. Gives the result if there is one, and it is `wanted`. */
export function takeResult(store: Store, key: Encoded, chain: number, wanted: boolean): Encoded | undefined {
  const { storage, memory } = store;
  return store.withEntry(key, hashOf(store, key, chain), (shield, note) => {
    if (note === NIL) return undefined;
    const value = wanted ? valueIn(memory, note) : undefined;
    if (memory.add(note + POLICY_WORD, -1) <= 1) storage.remove(shield, note);
    return value;
  });
}

/** Never 0, nor the key's own hash. */
function hashOf(store: Store, key: Encoded, chain: number): number {
  return store.storage.directory.setKey(key) ^ (Math.imul(chain, 0x9e3779b1) | 1) || 2;
}

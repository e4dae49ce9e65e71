/*
 * How `lockAll` takes its keys: one by one, in an order that all threads agree on. When a key is busy it waits in one of
 * two ways.
 *
 *   empty-handed   It gives back all that it has, and waits for that key for as long as the caller allows. With the key
 *                  in hand it starts again from the first. This is how C++'s `std::lock` avoids deadlock.
 *   holding on     That alone could starve among busy keys. So after such a wait it keeps the keys that come before the
 *                  busy one, but only for a while, which doubles each time that it runs out.
 *
 * Invariants
 *   A1  While it waits, it holds only keys that come before the one that it waits for. So calls of `lockAll` cannot
 *       wait for each other in a circle.
 *   A2  It never waits without a limit while it holds a key. So it cannot deadlock with nested single locks either,
 *       whose users cannot know the order.
 *   A3  A key that it gives back keeps its DIED flag, since nobody has been told.
 *
 * It takes effect when it takes its last key. Before that, a `tryLock` may fail on a key that it then gives back.
 */
import { type Coder, copyEncoded, type Encoded, encodedWords, type Limit, regionFull } from '@latchless/core';
import { TimeoutError } from '@latchless/core/errors';
import { limitOf } from '@latchless/core/waiting';
import { AllKeysGuard, type Guard, type Hold } from './guards.ts';
import type { KeyAccess, Keys } from './key-access.ts';

/** Milliseconds for which it first holds on. */
const FIRST_PATIENCE = 50;
/** The least that a key takes besides its own words: the head of its entry, and its slot. */
const ENTRY_WORDS = 5;

interface Wanted {
  readonly key: Encoded;
  readonly hash: number;
  guard: Guard | undefined;
}

/** One call of `lockAll` or `lockAllAsync`. */
export class Gathering<K> implements Hold {
  died = false;
  readonly #keys: Keys;
  readonly #coder: Coder<K>;
  /** The distinct keys as they were given, and in the order of taking. */
  readonly #given: readonly Wanted[];
  readonly #ordered: readonly Wanted[];
  readonly #guard: AllKeysGuard<K>;
  /** The keys before this index are held. */
  #next = 0;
  /** The key of the last empty-handed wait, which may be held out of order, until the next wait. */
  #ahead = -1;
  #holdsOn = false;
  #patience: number = FIRST_PATIENCE;

  constructor(keys: Keys, coder: Coder<K>, given: Iterable<K>) {
    this.#keys = keys;
    this.#coder = coder;
    this.#given = distinct(keys, coder, given);
    this.#ordered = this.#given.toSorted(
      (a, b) => a.hash - b.hash || (keys.textOf(a.key) < keys.textOf(b.key) ? -1 : 1),
    );
    this.#guard = new AllKeysGuard(keys.locks.memory.id, this);
  }

  lock(limit: Limit): AllKeysGuard<K> {
    try {
      for (let isFirst = true; !this.#takeFree(); isFirst = false) {
        const allowed = this.#prepareWait(limit);
        if (isFirst) for (const { key } of this.#given) this.#keys.accessTo(key).refuseConflict();
        const busy = this.#ordered[this.#next] as Wanted;
        try {
          busy.guard = this.#accessTo(busy).acquire(allowed, 'lockAll');
          this.#afterWait();
        } catch (error) {
          this.#losePatience(error, allowed === limit);
        }
      }
      return this.#finish();
    } catch (error) {
      this.release(false);
      throw error;
    }
  }

  async lockAsync(limit: Limit): Promise<AllKeysGuard<K>> {
    try {
      while (!this.#takeFree()) {
        const allowed = this.#prepareWait(limit);
        const busy = this.#ordered[this.#next] as Wanted;
        try {
          busy.guard = await this.#accessTo(busy).acquireAsync(allowed, 'lockAllAsync');
          this.#afterWait();
        } catch (error) {
          this.#losePatience(error, allowed === limit || limit.signal?.aborted === true);
        }
      }
      return this.#finish();
    } catch (error) {
      this.release(false);
      throw error;
    }
  }

  /** Last first, so that a `lockAll` that is woken by the first key finds the others free. */
  release(told: boolean): void {
    for (let i = this.#ordered.length - 1; i >= 0; i--) {
      const wanted = this.#ordered[i] as Wanted;
      wanted.guard?.end(told);
      wanted.guard = undefined;
    }
  }

  #accessTo({ key }: Wanted): KeyAccess {
    return this.#keys.accessTo(key);
  }

  /** Takes keys until one is busy. True if it has them all. */
  #takeFree(): boolean {
    for (; this.#next < this.#ordered.length; this.#next++) {
      const wanted = this.#ordered[this.#next] as Wanted;
      wanted.guard ??= this.#accessTo(wanted).takeInTurn();
      if (wanted.guard === undefined) return false;
    }
    return true;
  }

  /** Gives back what it may not hold while it waits for the next key, and gives the limit of that wait. */
  #prepareWait(limit: Limit): Limit {
    if (this.#ahead > this.#next) this.#giveBack(this.#ahead);
    this.#holdsOn &&= this.#next > 0;
    if (!this.#holdsOn) {
      for (let i = this.#next - 1; i >= 0; i--) this.#giveBack(i);
      return limit;
    }
    const patience = limitOf(this.#patience, limit.signal);
    return patience.deadline < limit.deadline ? patience : limit;
  }

  #giveBack(index: number): void {
    const wanted = this.#ordered[index] as Wanted;
    wanted.guard?.end(false);
    wanted.guard = undefined;
  }

  #afterWait(): void {
    if (this.#holdsOn) return;
    this.#ahead = this.#next;
    this.#next = 0;
    this.#holdsOn = true;
  }

  /** Throws `error`, unless it only says that the call has held on for long enough. */
  #losePatience(error: unknown, isFinal: boolean): void {
    if (isFinal || !(error instanceof TimeoutError)) throw error;
    this.#holdsOn = false;
    this.#patience *= 2;
  }

  #finish(): AllKeysGuard<K> {
    for (const { key, guard } of this.#given) {
      if (guard?.ownerDied) this.#guard.diedKeys.push(this.#coder.decode(copyEncoded(key)));
    }
    this.died = this.#guard.diedKeys.length > 0;
    return this.#guard;
  }
}

/** Encodes the keys, and drops repeats. It gives up as soon as they cannot all fit. */
function distinct<K>(keys: Keys, coder: Coder<K>, given: Iterable<K>): Wanted[] {
  const { locks } = keys;
  const byName = new Map<unknown, Wanted>();
  let words = 0;
  for (const each of given) {
    const key = coder.encodeKey(each);
    const name = keys.nameOf(key);
    if (byName.has(name)) continue;
    words += ENTRY_WORDS + encodedWords(key);
    if (words > locks.region.heap.maxWords) throw regionFull(locks.memory, `${byName.size + 1} keys at once`);
    byName.set(name, { key, hash: locks.hashOf(key), guard: undefined });
  }
  return [...byName.values()];
}

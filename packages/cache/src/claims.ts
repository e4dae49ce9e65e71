/*
 * A load, as the table sees it. A caller that misses puts an entry with no value under the key, and later swaps that
 * very entry for the value. Any write to the key removes it first, which is how a write wins over a load.
 *
 * If a load outlasts `loadTime`, a waiter takes it over and starts another. Such loads form a chain, named by the id of
 * the first. No write has come since the first began, so any of their results is valid, and the earliest is stored.
 */
import { type Address, type Encoded, NIL, type Shield } from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { processTime } from '@latchless/core/waiting';
import { LAST_LOAD } from './layout.ts';
import { chainOf, expiryOf, isLoad, LOAD_OWNER, loadIdOf } from './storage/entry.ts';
import { expiryAfter, type Store } from './store.ts';

/** A claim that has succeeded: the caller must load. */
export const CLAIMED: unique symbol = /* @__PURE__ */ Symbol('claimed');

const AGAIN: unique symbol = /* @__PURE__ */ Symbol('again');

/** Asked about a load of the caller's own thread: whether waiting for it, or taking it over, would never end. */
type WouldDeadlock = (id: number, overdue: boolean) => boolean;

/** Told of each load that the caller finds. It may throw. */
type OnLoadFound = (chain: number, overdue: boolean) => void;

/** One caller's attempt to get the value of a key that it has missed. */
export class Claim {
  readonly key: Encoded;
  readonly hash: number;
  /** The id of this caller's load, should it run one. */
  readonly id: number;
  /** The chain of that load: `id`, unless it has taken over another. */
  chain: number;
  /** Whether the table may hold its load. */
  private open = false;
  private readonly store: Store;
  private readonly loadTime: number;

  constructor(store: Store, key: Encoded, loadTime: number) {
    this.store = store;
    this.key = key;
    this.loadTime = loadTime;
    this.hash = store.storage.directory.setKey(key);
    this.id = (store.memory.add(LAST_LOAD, 1) + 1) | 0;
    this.chain = this.id;
  }

  /** Gives the key's value, `CLAIMED`, or `undefined` while another caller loads it. */
  attempt(wouldDeadlock: WouldDeadlock, onLoadFound?: OnLoadFound): Encoded | typeof CLAIMED | undefined {
    const { store } = this;
    return this.withEntry((shield, entry) => {
      if (store.reader.isLive(entry)) {
        store.reader.use(entry);
        return store.reader.valueIn(entry);
      }
      const chain =
        entry !== NIL && isLoad(store.memory, entry) ? this.takeOver(entry, wouldDeadlock, onLoadFound) : this.id;
      if (chain === undefined) return undefined;
      this.chain = chain;
      this.open = true;
      return store.writer.putLoad(shield, entry, this.id, expiryAfter(this.loadTime), chain) ? CLAIMED : AGAIN;
    });
  }

  /** Stores the value, unless the chain has ended. With no value, ends the load unless it has been taken over. */
  finish(value: Encoded | undefined, ttl: number): void {
    if (!this.open) return;
    const { store } = this;
    const { memory, storage } = store;
    this.withEntry((shield, entry) => {
      if (entry === NIL || !isLoad(memory, entry) || chainOf(memory, entry) !== this.chain) return true;
      if (value === undefined) return loadIdOf(memory, entry) !== this.id || storage.remove(shield, entry) || AGAIN;
      return store.writer.putValue(shield, entry, value, expiryAfter(ttl), false) || AGAIN;
    });
    this.open = false;
  }

  /** The chain of `load` if the caller may take it over, or `undefined` if it must wait. */
  private takeOver(
    load: Address,
    wouldDeadlock: WouldDeadlock,
    onLoadFound: OnLoadFound | undefined,
  ): number | undefined {
    const { memory, storage } = this.store;
    const id = loadIdOf(memory, load);
    const own = memory.read(load + LOAD_OWNER) === storage.owner;
    const overdue = expiryOf(memory, load) <= processTime();
    if (own && wouldDeadlock(id, overdue)) {
      throw new LockError(
        'This thread is already loading that key, and would wait for itself: a load must not ask for its own key, nor getOrLoad for one that getOrLoadAsync is loading',
      );
    }
    const chain = chainOf(memory, load);
    onLoadFound?.(chain, overdue);
    return overdue ? chain : undefined;
  }

  private withEntry<T>(step: (shield: Shield, entry: Address) => T | typeof AGAIN): T {
    const { storage, writer } = this.store;
    const hash = storage.directory.setKey(this.key);
    return storage.withShield((shield) => {
      for (writer.begin(); ; ) {
        const result = step(shield, storage.directory.find(shield, hash));
        if (result !== AGAIN) return result;
      }
    });
  }
}

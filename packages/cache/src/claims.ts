/*
 * A load, as the table sees it. A caller that misses puts an entry with no value under the key, and later swaps that very
 * entry for the value. Any write to the key removes it first, which is how a write wins over a load.
 */
import { type Address, type Atom, LockError, NIL, processTime, type Shield, TimeoutError } from '@latchless/core';
import { LAST_LOAD } from './layout.ts';
import { afterKey, expiryOf, isLoad, LOAD_ID, LOAD_OWNER } from './storage/entry.ts';
import { expiryAfter, type Store } from './store.ts';

/** A claim that has succeeded: the caller must load. */
export const CLAIMED: unique symbol = /* @__PURE__ */ Symbol('claimed');

const AGAIN: unique symbol = /* @__PURE__ */ Symbol('again');

/** Whether the caller must not wait for, or take over, a load of its own thread. */
type Blocks = (id: number, overdue: boolean) => boolean;

/** One caller's attempt to get a key that it has missed. */
export class Claim {
  readonly key: Atom;
  readonly hash: number;
  /** The id that its load has, if it comes to that. */
  readonly id: number;
  /** Whether the table may hold its load. */
  private open = false;
  private readonly store: Store;
  private readonly loadTime: number;
  /** The load that it first found, if any. */
  private firstAwaited: number | undefined = undefined;

  constructor(store: Store, key: Atom, loadTime: number) {
    this.store = store;
    this.key = key;
    this.loadTime = loadTime;
    this.hash = store.shelves.directory.take(key);
    this.id = (store.memory.add(LAST_LOAD, 1) + 1) | 0;
  }

  /** Gives the key's value, `CLAIMED`, or `undefined` while another caller loads it. */
  attempt(blocks: Blocks): Atom | typeof CLAIMED | undefined {
    const { store } = this;
    return this.withEntry((shield, entry) => {
      if (store.reader.isLive(entry)) {
        store.reader.use(entry);
        return store.reader.valueIn(entry);
      }
      const round = entry !== NIL && isLoad(store.memory, entry) ? this.takeOver(entry, blocks) : 0;
      if (round === undefined) return undefined;
      this.open = true;
      return store.writer.putLoad(shield, entry, this.id, expiryAfter(this.loadTime), round) ? CLAIMED : AGAIN;
    });
  }

  /** Stores the value, unless a write or a waiter has ended the load. With no value, just ends it. */
  finish(value: Atom | undefined, ttl: number): void {
    if (!this.open) return;
    const { store } = this;
    const { memory, shelves } = store;
    this.withEntry((shield, entry) => {
      if (entry === NIL || !isLoad(memory, entry) || memory.read(entry + LOAD_ID) !== this.id) return true;
      if (value === undefined) return shelves.remove(shield, entry) || AGAIN;
      return store.writer.putValue(shield, entry, value, expiryAfter(ttl), false) || AGAIN;
    });
    this.open = false;
  }

  /** `undefined` to wait for `load`. Otherwise the round of its successor: 1 if both are this thread's, or else 0. */
  private takeOver(load: Address, blocks: Blocks): number | undefined {
    const { memory, shelves } = this.store;
    const id = memory.read(load + LOAD_ID);
    const own = memory.read(load + LOAD_OWNER) === shelves.owner;
    const overdue = expiryOf(memory, load) <= processTime();
    if (own && blocks(id, overdue)) {
      throw new LockError(
        'This thread is already loading that key, and would wait for itself: a load must not ask for its own key, nor getOrLoad for one that getOrLoadAsync is loading',
      );
    }
    if (!overdue) {
      this.firstAwaited ??= id;
      return undefined;
    }
    if (!own) return 0;
    // A load that asks for its own key after an `await` looks like any waiter, and would take itself over for ever.
    if (this.firstAwaited === id && memory.read(afterKey(memory, load)) > 0) {
      throw new TimeoutError(
        `Two loads of a key in a row have outlasted loadTime (${this.loadTime} ms): does the load ask for its own key?`,
      );
    }
    return 1;
  }

  private withEntry<T>(step: (shield: Shield, entry: Address) => T | typeof AGAIN): T {
    const { shelves, writer } = this.store;
    const hash = shelves.directory.take(this.key);
    return shelves.shielded((shield) => {
      for (writer.begin(); ; ) {
        const result = step(shield, shelves.directory.find(shield, hash));
        if (result !== AGAIN) return result;
      }
    });
  }
}

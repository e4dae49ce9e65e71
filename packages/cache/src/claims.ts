/*
 * A load, as the table sees it. A caller that misses puts a note under the key, and later swaps that very note for the
 * value. Any write to the key removes it first, which is how a write wins over a load. A stale value stays below the
 * note (storage/directory.ts), and goes with it in the same CAS.
 *
 *   the key has                      a loading call
 *   a live value                     gives it
 *   a failure that has not expired   gives the stale value if there is one, and otherwise the error
 *   a load that is not overdue       gives the stale value if there is one, and otherwise waits
 *   anything else                    claims the load
 *
 * If a load outlasts `loadTime`, or its thread dies, a caller takes it over and starts another. Such loads form a
 * chain, named by the id of the first. No write has come since the first began, so any of their results is valid, and
 * the earliest is stored. The chain's waiters get it too, by flights.ts or results.ts, if they find the key empty.
 *
 * Linearization points: a claim, its CAS; a waiter that is given a result, the CAS that ended the chain.
 */
import { type Address, copyEncoded, type Encoded, encodedWords, NIL, type Shield } from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { processTime } from '@latchless/core/waiting';
import { queueFailure } from './failures.ts';
import { type Flight, flightOf, type Outcome } from './flights.ts';
import { LAST_LOAD } from './layout.ts';
import { keepResult, takeResult } from './results.ts';
import { expiryOf, FAILURE, flagsOf, isNote, type Load, loadIn, valueIn } from './storage/entry.ts';
import { LOADER_WORDS } from './storage/loaders.ts';
import { AGAIN, expiryAfter, ifRoom, type Store } from './store.ts';

/** What a caller has found. If it has `claimed` the key it must load, and `encoded` is the stale value, if any. */
export type Finding = Outcome | { readonly kind: 'claimed'; readonly encoded: Encoded | undefined };

/** What a claim needs to know of its caller. */
export interface Caller {
  /** Whether it waits if another is loading. */
  readonly waits: boolean;
  /** Asked about a load of the caller's own thread: whether waiting for it, or taking it over, would never end. */
  wouldDeadlock(id: number, overdue: boolean): boolean;
  /** Told of each load that the caller must wait for or take over. It may throw. */
  meet?(chain: number, overdue: boolean): void;
}

/** The entries of a key. `load` is what its note says, if that is a load. */
interface Held {
  readonly value: Address;
  readonly note: Address;
  readonly load: Load | undefined;
}

/** The chain that a caller waits for. */
interface Awaited {
  readonly chain: number;
  flight: Flight | undefined;
  /** Whether the caller is among the `waiters` of its loads. */
  isCounted: boolean;
}

const CHAIN_ENDED: unique symbol = /* @__PURE__ */ Symbol('chain ended');

/** One caller's attempt to get the value of a key that it has missed. It must call `end`, whatever happens. */
export class Claim {
  readonly key: Encoded;
  readonly hash: number;
  /** The id of this caller's load, should it run one. */
  readonly id: number;
  /** The chain of that load: `id`, unless it has taken over another. */
  chain: number;
  /** Whether the table may hold its load. */
  private open = false;
  /** This thread's record (storage/loaders.ts), once this claim is counted there. */
  private loader: number = NIL;
  private awaited: Awaited | undefined = undefined;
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

  /** Gives `undefined` while the caller must wait for another's load. */
  attempt(caller: Caller): Finding | undefined {
    for (;;) {
      const found = this.withKey((shield, held) => this.look(shield, held, caller));
      if (found !== CHAIN_ENDED) return found;
      const outcome = this.takeOutcome(true);
      if (outcome !== undefined) return outcome;
    }
  }

  /**
   * Gives the result of the load to the waiters and, if `ttl` is above 0, stores it; unless the chain has ended. The
   * stale value goes either way.
   */
  finish(value: Encoded, ttl: number): void {
    const { store, key, chain } = this;
    let mayStore = ttl > 0;
    let served = 0;
    // A number is that of the waiters for whom a result must be kept first.
    const tryToEnd = (): 'won' | 'lost' | number =>
      this.withKey((shield, held) => {
        if (held.load?.chain !== chain) return 'lost';
        if (held.load.waiters > served) return held.load.waiters;
        const old = held.value || held.note;
        if (mayStore) return store.writer.putValue(shield, old, value, expiryAfter(ttl), false) ? 'won' : AGAIN;
        return store.delete(shield, old) ? 'won' : AGAIN;
      });
    while (this.open) {
      const ending = mayStore ? ifRoom(tryToEnd) : tryToEnd();
      if (ending === undefined) mayStore = false;
      else if (typeof ending === 'number') {
        served = ending;
        keepResult(store, key, chain, value, served);
      } else this.open = false;
      if (ending === 'won') this.tellFlight('value', value);
    }
  }

  /** The load has found that the key has no value, so the stale one goes. Does nothing if it has been taken over. */
  finishEmpty(): void {
    this.endLoad((shield, { value, note }) => this.store.delete(shield, value || note));
  }

  /** Leaves an encoded error in place of the load for `time`, if there is room, unless it has been taken over. */
  fail(error: Encoded, time: number): void {
    const { storage, writer } = this.store;
    const words = encodedWords(error);
    let position: number | undefined;
    const put = (shield: Shield, { value, note }: Held): boolean => {
      if (position === undefined) {
        position = queueFailure(storage, shield, this.hash, words);
        return position === undefined && writer.refused(shield, words, value);
      }
      const expiry = expiryAfter(time);
      writer.noteEnd(shield, expiry);
      return writer.putNote(shield, note, value, { flags: FAILURE, time: expiry, word: position, value: error });
    };
    if (ifRoom(() => this.endLoad(put))) this.tellFlight('failure', error);
  }

  /** Stops waiting, and ends the load if it is still running, which leaves the stale value. Harmless if repeated. */
  end(): void {
    const { storage } = this.store;
    this.endLoad((shield, { note }) => storage.remove(shield, note));
    this.stopWaiting();
    const { loader } = this;
    this.loader = NIL;
    if (loader !== NIL) storage.loaders.leave(loader);
  }

  private look(shield: Shield, held: Held, caller: Caller): Finding | undefined | typeof CHAIN_ENDED | typeof AGAIN {
    const { reader, storage, memory } = this.store;
    const { value, note, load } = held;
    if (reader.isLive(value)) return { kind: 'value', encoded: this.use(value) };
    if (this.awaited !== undefined && this.awaited.chain !== load?.chain) return CHAIN_ENDED;
    const now = processTime();
    const isStale = value !== NIL && !storage.isPastUse(value, now);
    if (note !== NIL && flagsOf(memory, note) === FAILURE && now < expiryOf(memory, note)) {
      return isStale
        ? { kind: 'value', encoded: this.use(value) }
        : { kind: 'failure', encoded: valueIn(memory, note) };
    }
    if (load !== undefined) {
      const overdue = load.deadline <= now || storage.loaders.hasAbandoned(load);
      const deadlocks = load.owner === storage.owner && caller.wouldDeadlock(load.id, overdue);
      if (isStale && (!overdue || deadlocks)) return { kind: 'value', encoded: this.use(value) };
      if (deadlocks) throw waitsForItself();
      if (!isStale) caller.meet?.(load.chain, overdue);
      if (!overdue) return !caller.waits || this.join(shield, note, load) ? undefined : AGAIN;
    }
    if (value === NIL || isStale || note === NIL) return this.claim(shield, held, isStale ? value : NIL, now);
    storage.remove(shield, value);
    return AGAIN;
  }

  /** Puts this caller's load in place of all that the key has, but for a `stale` value. */
  private claim(shield: Shield, { value, note, load }: Held, stale: Address, now: number): Finding | typeof AGAIN {
    const { storage, writer } = this.store;
    this.loader ||= storage.loaders.enter(shield);
    if (this.loader === NIL) return writer.refused(shield, LOADER_WORDS, stale) || AGAIN;
    const { id, loader } = this;
    const chain = load?.chain ?? id;
    const waiters = (load?.waiters ?? 0) - (this.awaited?.isCounted ? 1 : 0);
    const own: Load = { owner: storage.owner, loader, id, chain, deadline: now + this.loadTime, waiters };
    const encoded = stale === NIL ? undefined : this.use(stale);
    this.chain = chain;
    this.open = true;
    if (!writer.putLoad(shield, stale === NIL ? note || value : note, stale, own)) return AGAIN;
    this.awaited = undefined;
    return { kind: 'claimed', encoded };
  }

  /** Makes sure that the caller will get the result of `load`, if there is room. False if it must look again. */
  private join(shield: Shield, note: Address, load: Load): boolean {
    const { storage, writer, memory } = this.store;
    this.awaited ??= { chain: load.chain, flight: undefined, isCounted: false };
    const { awaited } = this;
    const flight = load.owner === storage.owner ? flightOf(memory.id, load.chain) : undefined;
    if (flight !== undefined) {
      flight.isAwaited = true;
      awaited.flight = flight;
    }
    if (flight !== undefined || awaited.isCounted) return true;
    const isPut = ifRoom(() => writer.putLoad(shield, note, NIL, { ...load, waiters: load.waiters + 1 }));
    awaited.isCounted = isPut === true;
    return isPut !== false;
  }

  /** Gives up the caller's place among the waiters of a load, or its share of the result. */
  private stopWaiting(): void {
    const { awaited } = this;
    if (awaited === undefined || !awaited.isCounted) return;
    this.withKey((shield, { note, load }) => {
      if (load?.chain !== awaited.chain) return true;
      const fewer = { ...load, waiters: load.waiters - 1 };
      // Harmless if ignored: the result would be kept for one waiter too many, and be left to the sweep.
      if (ifRoom(() => this.store.writer.putLoad(shield, note, NIL, fewer)) === false) return AGAIN;
      awaited.isCounted = false;
      return true;
    });
    this.takeOutcome(false);
  }

  /** For when the awaited chain has ended. Gives a copy of its outcome, if that is `wanted` and was kept. */
  private takeOutcome(wanted: boolean): Outcome | undefined {
    const { chain, flight, isCounted } = this.awaited as Awaited;
    this.awaited = undefined;
    const encoded = isCounted ? takeResult(this.store, this.key, chain, wanted) : undefined;
    if (encoded !== undefined) return { kind: 'value', encoded };
    return wanted && flight?.outcome ? { ...flight.outcome, encoded: copyEncoded(flight.outcome.encoded) } : undefined;
  }

  private tellFlight(kind: Outcome['kind'], encoded: Encoded): void {
    const flight = flightOf(this.store.memory.id, this.chain);
    if (flight?.isAwaited) flight.outcome = { kind, encoded: copyEncoded(encoded) };
  }

  /** Repeats `replace` until it succeeds, or this caller's load is not in the table. True if it succeeded. */
  private endLoad(replace: (shield: Shield, held: Held) => boolean): boolean {
    const isEnded =
      this.open && this.withKey((shield, held) => held.load?.id === this.id && (replace(shield, held) || AGAIN));
    this.open = false;
    return isEnded;
  }

  private use(value: Address): Encoded {
    this.store.reader.use(value);
    return valueIn(this.store.memory, value);
  }

  private withKey<T>(step: (shield: Shield, held: Held) => T | typeof AGAIN): T {
    const { store } = this;
    const { memory, storage } = store;
    return store.withEntry(this.key, this.hash, (shield, entry) => {
      const value = entry === NIL || isNote(memory, entry) ? NIL : entry;
      const note = value === NIL ? entry : storage.directory.cover;
      return step(shield, { value, note, load: loadIn(memory, note) });
    });
  }
}

function waitsForItself(): LockError {
  return new LockError(
    'This thread is already loading that key, and would wait for itself: a load must not ask for its own key, nor getOrLoad for one that getOrLoadAsync is loading',
  );
}

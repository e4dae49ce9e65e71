/* After a miss: running the user's load, or waiting for another caller's. The table's side is in claims.ts. */
import { type Coder, type Encoded, type EventCount, type Limit, show, waitFor, waitForAsync } from '@latchless/core';
import { decodeThrown, encodeThrown } from '@latchless/core/encoding';
import { isThenable, threadState } from '@latchless/core/internals';
import { limitOf } from '@latchless/core/waiting';
import { type Caller, Claim, type Finding } from './claims.ts';
import { beginFlight, type Outcome } from './flights.ts';
import { KeyWaiters } from './key-waiters.ts';
import type { Settings } from './open.ts';
import { HITS, MISSES } from './storage/counters.ts';
import type { Store } from './store.ts';
import { Takeovers } from './takeovers.ts';

/** What a loading call has asked for. Its `load` gives an `R`. */
export interface LoadRequest<V, R> {
  readonly load: () => R;
  /** The milliseconds for which the value is kept, or the user's function that gives them. */
  readonly ttl: number | ((value: V) => number);
  /** Takes the error of a load whose caller gets a stale value instead. */
  readonly onError: (error: unknown) => unknown;
}

type Loaded<V> = V | undefined | PromiseLike<V | undefined>;

/** An error that would take more than this share of `maxBytes` is kept without its details. */
const ERROR_SHARE = 1 / 16;

/** The loads that are on this thread's stack, from any instance: the first `depth` items of each array. */
interface Calls {
  depth: number;
  readonly caches: number[];
  readonly ids: number[];
}

const calls: Calls = /* @__PURE__ */ threadState('loads', () => ({ depth: 0, caches: [], ids: [] }));

export class Loads<V> {
  private readonly store: Store;
  private readonly values: Coder<V>;
  private readonly settings: Settings;
  /** The claims of blocking calls, outermost first. Any past `depth` were left by a stack overflow. */
  private readonly claims: Claim[] = [];
  private depth = 0;
  private keyWaiters: KeyWaiters | undefined = undefined;

  constructor(store: Store, settings: Settings) {
    this.store = store;
    this.values = store.values as Coder<V>;
    this.settings = settings;
  }

  run(key: Encoded, request: LoadRequest<V, V | undefined>, limit: Limit): V | undefined {
    this.endClaims();
    const claim = new Claim(this.store, key, this.settings.loadTime);
    const { depth } = this;
    this.claims[depth] = claim;
    this.depth = depth + 1;
    try {
      const caller: Caller = {
        waits: limit.timeout !== 0,
        wouldDeadlock: (id, overdue) => !overdue || this.isCalling(id),
      };
      let found = claim.attempt(caller);
      this.store.storage.counters.count(found?.kind === 'value' ? HITS : MISSES);
      found ??= waitFor(this.loadEventOf(claim), () => claim.attempt(caller), limit, 'getOrLoad');
      return found.kind === 'claimed' ? this.complete(claim, request, found.encoded) : this.give(found);
    } finally {
      this.depth = depth;
      this.endClaims();
    }
  }

  async runAsync(key: Encoded, request: LoadRequest<V, Loaded<V>>, limit: Limit): Promise<V | undefined> {
    this.endClaims();
    const claim = new Claim(this.store, key, this.settings.loadTime);
    const takeovers = new Takeovers(this.store.memory.id);
    const caller: Caller = {
      waits: limit.timeout !== 0,
      wouldDeadlock: (id) => this.isCalling(id),
      meet: (chain, overdue) => takeovers.meet(chain, overdue),
    };
    let found: Finding | undefined;
    try {
      found = claim.attempt(caller);
      this.store.storage.counters.count(found?.kind !== 'failure' && found?.encoded !== undefined ? HITS : MISSES);
      if (found === undefined) {
        this.keyWaiters ??= new KeyWaiters();
        found = await this.keyWaiters.wait(
          this.loadEventOf(claim),
          key,
          claim.hash,
          () => claim.attempt(caller),
          limit,
        );
      }
    } finally {
      if (found?.kind !== 'claimed') claim.end();
    }
    if (found.kind !== 'claimed') return this.give(found);
    const loading = this.completeAsync(claim, request);
    if (found.encoded !== undefined) {
      // Nobody waits for this load, so not even what `onError` throws has anywhere to go.
      loading.catch(request.onError).catch(() => {});
      return this.values.decode(found.encoded);
    }
    if (claim.chain !== claim.id) takeovers.count(loading);
    return this.awaitOwn(claim, loading, limit);
  }

  /** Runs the load of a blocking call, which falls back on the `stale` value if there is one. */
  private complete(claim: Claim, request: LoadRequest<V, V | undefined>, stale: Encoded | undefined): V | undefined {
    let value: V | undefined;
    try {
      value = this.call(claim, request.load);
      if (!isThenable(value)) return this.keep(claim, value, request);
    } catch (error) {
      this.fail(claim, error);
      if (stale === undefined) throw error;
      ignoreRejection(request.onError(error));
      return this.values.decode(stale);
    }
    ignoreRejection(value);
    throw new TypeError('The load of getOrLoad gave a promise: use getOrLoadAsync');
  }

  private async completeAsync(claim: Claim, request: LoadRequest<V, Loaded<V>>): Promise<V | undefined> {
    let endFlight: (() => void) | undefined;
    try {
      endFlight = beginFlight(this.store.memory.id, claim.chain);
      return this.keep(claim, await this.call(claim, request.load), request);
    } catch (error) {
      this.fail(claim, error);
      throw error;
    } finally {
      endFlight?.();
      claim.end();
    }
  }

  /** The caller waits for its own load as for any other: giving up leaves it running. */
  private awaitOwn<T>(claim: Claim, loading: Promise<T>, limit: Limit): Promise<T> {
    if (limit.signal === undefined && (limit.timeout === Infinity || limit.timeout === 0)) return loading;
    const event = this.loadEventOf(claim);
    let ended: true | undefined;
    const end = (): void => {
      ended = true;
      event.signal();
    };
    loading.then(end, end);
    const ownLimit = limit.timeout === 0 ? limitOf(undefined, limit.signal) : limit;
    return Promise.race([loading, waitForAsync(event, () => ended, ownLimit, 'getOrLoadAsync').then(() => loading)]);
  }

  /** Stores the result of a load, if there is room, and gives what a hit would. */
  private keep(claim: Claim, value: V | undefined, { ttl }: LoadRequest<V, unknown>): V | undefined {
    if (value === undefined) {
      claim.finishEmpty();
      return undefined;
    }
    const encoded = this.values.encode(value);
    claim.finish(encoded, typeof ttl === 'number' ? ttl : checkTime(this.call(claim, () => ttl(value))));
    return this.values.decode(encoded);
  }

  /** Ends a load that has thrown. */
  private fail(claim: Claim, error: unknown): void {
    const { errorTtl } = this.settings;
    if (errorTtl > 0) claim.fail(encodeThrown(error, this.store.storage.region.maxBytes * ERROR_SHARE), errorTtl);
    claim.end();
  }

  private give({ kind, encoded }: Outcome): V {
    if (kind === 'failure') throw decodeThrown(encoded);
    return this.values.decode(encoded);
  }

  private call<R>(claim: Claim, load: () => R): R {
    const { depth } = calls;
    calls.caches[depth] = this.store.memory.id;
    calls.ids[depth] = claim.id;
    calls.depth = depth + 1;
    try {
      return load();
    } finally {
      calls.depth = depth;
    }
  }

  private isCalling(id: number): boolean {
    const cache = this.store.memory.id;
    return calls.ids.some((called, i) => i < calls.depth && called === id && calls.caches[i] === cache);
  }

  /** Ends the loads of the blocking calls that are over. If the stack overflows here, a call further out does it. */
  private endClaims(): void {
    const { claims } = this;
    while (claims.length > this.depth) {
      (claims[claims.length - 1] as Claim).end();
      claims.length--;
    }
  }

  private loadEventOf(claim: Claim): EventCount {
    return this.store.storage.loadEventOf(claim.hash);
  }
}

function checkTime(time: unknown): number {
  if (typeof time === 'number' && !Number.isNaN(time)) return time;
  const message = `The ttl function must give a number of milliseconds, not ${show(time)}`;
  throw typeof time === 'number' ? new RangeError(message) : new TypeError(message);
}

/** For what may be a promise that the caller never sees. */
function ignoreRejection(value: unknown): void {
  if (isThenable(value)) value.then(undefined, () => {});
}

/* After a miss: running the user's load, or waiting for another caller's. The table's side is in claims.ts. */
import {
  type Coder,
  type Encoded,
  type EventCount,
  type Limit,
  OutOfMemoryError,
  show,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { threadState } from '@latchless/core/internals';
import { limitOf } from '@latchless/core/waiting';
import { CLAIMED, Claim } from './claims.ts';
import { KeyWaiters } from './key-waiters.ts';
import type { Store } from './store.ts';
import { Takeovers } from './takeovers.ts';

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
  private readonly loadTime: number;
  /** The claims of blocking calls, outermost first. Any past `depth` were left by a stack overflow. */
  private readonly claims: Claim[] = [];
  private depth = 0;
  private keyWaiters: KeyWaiters | undefined = undefined;

  constructor(store: Store, loadTime: number) {
    this.store = store;
    this.values = store.values as Coder<V>;
    this.loadTime = loadTime;
  }

  run(key: Encoded, load: () => V | undefined, ttl: LoadTtl<V>, limit: Limit): V | undefined {
    this.endClaims();
    const claim = new Claim(this.store, key, this.loadTime);
    const { depth } = this;
    this.claims[depth] = claim;
    this.depth = depth + 1;
    try {
      const attempt = (): Encoded | typeof CLAIMED | undefined =>
        claim.attempt((id, overdue) => !overdue || this.isCalling(id));
      let found = attempt();
      if (found === undefined) found = waitFor(this.loadEventOf(claim), attempt, limit, 'getOrLoad');
      if (found !== CLAIMED) return this.values.decode(found);
      const value = this.call(claim, load);
      if (isThenable(value)) {
        // The caller never sees this promise, so its rejection would be unhandled.
        value.then(undefined, () => {});
        throw new TypeError('The load of getOrLoad gave a promise: use getOrLoadAsync');
      }
      return this.keep(claim, value, ttl);
    } finally {
      this.depth = depth;
      this.endClaims();
    }
  }

  async runAsync(key: Encoded, load: () => Loaded<V>, ttl: LoadTtl<V>, limit: Limit): Promise<V | undefined> {
    this.endClaims();
    const claim = new Claim(this.store, key, this.loadTime);
    const event = this.loadEventOf(claim);
    const takeovers = new Takeovers(this.store.memory.id);
    const attempt = (): Encoded | typeof CLAIMED | undefined =>
      claim.attempt(
        (id) => this.isCalling(id),
        (chain, overdue) => takeovers.meet(chain, overdue),
      );
    let found = attempt();
    if (found === undefined) {
      this.keyWaiters ??= new KeyWaiters();
      found = await this.keyWaiters.wait(event, key, claim.hash, attempt, limit);
    }
    if (found !== CLAIMED) return this.values.decode(found);
    const loading = this.complete(claim, load, ttl);
    if (claim.chain !== claim.id) takeovers.count(loading);
    if (limit.signal === undefined && (limit.timeout === Infinity || limit.timeout === 0)) return loading;
    // The caller waits for its own load as for any other: giving up leaves it running.
    let ended: true | undefined;
    const end = (): void => {
      ended = true;
      event.signal();
    };
    loading.then(end, end);
    const ownLimit = limit.timeout === 0 ? limitOf(undefined, limit.signal) : limit;
    return Promise.race([loading, waitForAsync(event, () => ended, ownLimit, 'getOrLoadAsync').then(() => loading)]);
  }

  private async complete(claim: Claim, load: () => Loaded<V>, ttl: LoadTtl<V>): Promise<V | undefined> {
    try {
      return this.keep(claim, await this.call(claim, load), ttl);
    } finally {
      claim.finish(undefined, Infinity);
    }
  }

  /** Stores the result of a load, and gives what a hit would. */
  private keep(claim: Claim, value: V | undefined, ttl: LoadTtl<V>): V | undefined {
    if (value === undefined) return undefined;
    const encoded = this.values.encode(value);
    const time = typeof ttl === 'number' ? ttl : checkTime(this.call(claim, () => ttl(value)));
    if (time > 0) storeIfRoom(claim, encoded, time);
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
      (claims[claims.length - 1] as Claim).finish(undefined, Infinity);
      claims.length--;
    }
  }

  private loadEventOf(claim: Claim): EventCount {
    return this.store.storage.loadEventOf(claim.hash);
  }
}

export type Loaded<V> = V | undefined | PromiseLike<V | undefined>;

/** The milliseconds for which a loaded value is kept, or the user's function that gives them. */
export type LoadTtl<V> = number | ((value: V) => number);

function checkTime(time: unknown): number {
  if (typeof time === 'number' && !Number.isNaN(time)) return time;
  const message = `The ttl function must give a number of milliseconds, not ${show(time)}`;
  throw typeof time === 'number' ? new RangeError(message) : new TypeError(message);
}

/** The caller has paid for its value, and gets it even if the cache has no room. The claim then ends with no value. */
function storeIfRoom(claim: Claim, value: Encoded, ttl: number): void {
  try {
    claim.finish(value, ttl);
  } catch (error) {
    if (!(error instanceof OutOfMemoryError)) throw error;
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && typeof (value as PromiseLike<unknown> | null)?.then === 'function';
}

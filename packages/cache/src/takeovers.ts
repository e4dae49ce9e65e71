/*
 * Detects an async load that asks for its own key after an `await`. That call looks like any other waiter: it takes the
 * load over after `loadTime`, runs it, asks again, and so on for ever. The sign is that one thread takes over the same
 * chain of loads (claims.ts) several times, none of them ends, and still new callers arrive. One such late caller then
 * gets a `TimeoutError`, and the count starts again.
 */
import { TimeoutError } from '@latchless/core/errors';
import { threadState } from '@latchless/core/internals';

const MOST_TAKEOVERS = 3;

/** For each cache and chain, this thread's takeovers since one of them last ended or a caller was refused. */
const counts: Map<string, number> = /* @__PURE__ */ threadState('takeovers', () => new Map());

/** What one async caller has seen of those counts. */
export class Takeovers {
  private readonly cache: number;
  private chain = '';
  /** Whether the chain was already suspect when this caller first found it. */
  private late = false;

  constructor(cache: number) {
    this.cache = cache;
  }

  /** Call on finding a load of `chain`. Throws if it is overdue, and the caller must not take it over. */
  meet(chain: number, overdue: boolean): void {
    const name = `${this.cache} ${chain}`;
    const suspect = (counts.get(name) ?? 0) >= MOST_TAKEOVERS;
    if (name !== this.chain) this.late = suspect;
    this.chain = name;
    if (!overdue || !suspect || !this.late) return;
    counts.delete(name);
    throw new TimeoutError(
      `${MOST_TAKEOVERS + 1} loads of a key in a row have outlasted loadTime: does the load ask for its own key?`,
    );
  }

  /** The caller has taken over the load that it last met, and `loading` is its own. */
  count(loading: Promise<unknown>): void {
    const { chain } = this;
    counts.set(chain, (counts.get(chain) ?? 0) + 1);
    const end = (): boolean => counts.delete(chain);
    loading.then(end, end);
  }
}

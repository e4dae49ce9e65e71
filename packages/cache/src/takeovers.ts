/*
 * An async load that asks for its own key after an `await` looks like any waiter, and would take itself over for ever.
 * What gives it away is that its thread keeps taking over one chain of loads (claims.ts), none of which ends, and that
 * the callers are ever new. So one caller that came late to such a chain is refused, and the count starts again.
 */
import { TimeoutError } from '@latchless/core/errors';
import { threadState } from '@latchless/core/internals';

const MOST_TAKEOVERS = 3;

/** For each cache and chain, this thread's takeovers since one of them last ended or a caller was refused. */
const counts: Map<string, number> = /* @__PURE__ */ threadState('takeovers', () => new Map());

/** One async caller's part in that count. */
export class Takeovers {
  private readonly cache: number;
  private chain = '';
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

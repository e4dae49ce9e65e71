/* The calls that wait for an item, written once for all that hand out encoded values until they are closed. */
import { now } from '../base/clock.ts';
import { ClosedError } from '../base/errors.ts';
import type { Coder } from '../codecs/coder.ts';
import type { Encoded } from '../values/encoded.ts';
import { type AsyncWaitOptions, asyncLimit, blockingLimit, type WaitOptions } from './limit.ts';
import { nextTurn } from './next-turn.ts';
import type { Polled, Source } from './source.ts';
import { waitFor } from './wait.ts';
import { hasAsyncWaiters, waitForAsync } from './wait-async.ts';
import type { WaitWord } from './wait-words.ts';

/** What a {@link Taker} takes from. Nothing here waits or runs user code. */
export interface Feed {
  readonly notEmpty: WaitWord;
  /** Whether a poll has ever found it closed and empty. It never turns false again. */
  readonly exhausted: boolean;
  poll(): Encoded | undefined;
  size(): number;
  isClosed(): boolean;
}

const END: unique symbol = /* @__PURE__ */ Symbol('end');

/** Milliseconds for which an async consumer may keep timers and I/O waiting. */
const LONGEST_TURN = 5;
/** Reading the clock costs about as much as taking an item. */
const ITEMS_PER_CLOCK_READ = 16;

export class Taker<V> {
  private readonly feed: Feed;
  private readonly coder: Coder<V>;
  private readonly closedMessage: string;

  constructor(feed: Feed, coder: Coder<V>, closedMessage: string) {
    this.feed = feed;
    this.coder = coder;
    this.closedMessage = closedMessage;
  }

  take(options: WaitOptions | undefined): V {
    const limit = blockingLimit('take', options);
    const encoded = this.feed.poll();
    return this.taken(encoded !== undefined ? encoded : waitFor(this.feed.notEmpty, this.attempt, limit, 'take'));
  }

  async takeAsync(options: AsyncWaitOptions | undefined): Promise<V> {
    const limit = asyncLimit('takeAsync', options);
    const { feed } = this;
    const encoded = hasAsyncWaiters(feed.notEmpty) ? undefined : feed.poll();
    if (encoded !== undefined) return this.coder.decode(encoded);
    return this.taken(await waitForAsync(feed.notEmpty, this.attempt, limit, 'takeAsync'));
  }

  consume(options: WaitOptions | undefined): Generator<V, undefined, unknown> {
    blockingLimit('consume', options);
    return this.takeAll(options);
  }

  consumeAsync(options: AsyncWaitOptions | undefined): AsyncGenerator<V, undefined, unknown> {
    const { feed, coder, attempt } = this;
    let ended = false;
    let cancelWait: ((reason: unknown) => void) | undefined;
    const onWait = (cancel: (reason: unknown) => void): void => {
      cancelWait = cancel;
    };

    async function* take(): AsyncGenerator<V, undefined, unknown> {
      const { signal } = asyncLimit('consumeAsync', options);
      for (let count = 1, turnStart = now(); ; count = (count + 1) % ITEMS_PER_CLOCK_READ) {
        // Awaiting an item that is there already runs only microtasks, so a fast producer would starve the event loop.
        if (count === 0 && now() - turnStart > LONGEST_TURN) {
          await nextTurn();
          turnStart = now();
        }
        if (ended) return;
        if (signal?.aborted) throw signal.reason;
        let encoded = hasAsyncWaiters(feed.notEmpty) ? undefined : attempt();
        try {
          if (encoded === undefined) {
            const limit = { ...asyncLimit('consumeAsync', options), onWait };
            encoded = await waitForAsync(feed.notEmpty, attempt, limit, 'consumeAsync');
          }
        } catch (error) {
          if (error === END) return;
          throw error;
        }
        if (encoded === END) return;
        yield coder.decode(encoded);
      }
    }

    // A generator queues `return` and `throw` behind a pending `next`, which would go on to take an item that nobody
    // receives. So they cancel its wait first.
    const items = take();
    for (const name of ['return', 'throw'] as const) {
      const finish = items[name];
      const value = (outcome: undefined): Promise<IteratorResult<V, undefined>> => {
        ended = true;
        cancelWait?.(END);
        return finish.call(items, outcome);
      };
      Object.defineProperty(items, name, { value, writable: true, configurable: true });
    }
    return items;
  }

  source(): Source<V> {
    const { feed } = this;
    const poll = (): Polled<V> => {
      const encoded = this.attempt();
      if (encoded === undefined) return undefined;
      return encoded === END ? null : () => this.coder.decode(encoded);
    };
    return { word: feed.notEmpty, ready: () => feed.size() > 0 || feed.isClosed(), poll };
  }

  /** What a wait retries. It gives an item, `END` if the feed is closed and empty, or else `undefined`. */
  private readonly attempt = (): Encoded | typeof END | undefined => {
    const encoded = this.feed.poll();
    return encoded === undefined && this.feed.exhausted ? END : encoded;
  };

  private *takeAll(options: WaitOptions | undefined): Generator<V, undefined, unknown> {
    const { feed, attempt } = this;
    for (;;) {
      let encoded = attempt();
      if (encoded === undefined)
        encoded = waitFor(feed.notEmpty, attempt, blockingLimit('consume', options), 'consume');
      if (encoded === END) return;
      yield this.coder.decode(encoded);
    }
  }

  private taken(encoded: Encoded | typeof END): V {
    if (encoded === END) throw new ClosedError(this.closedMessage);
    return this.coder.decode(encoded);
  }
}

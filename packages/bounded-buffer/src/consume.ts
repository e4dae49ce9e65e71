/* Taking items until a queue is closed and empty. */
import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  type Coder,
  type Encoded,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { hasAsyncWaiters, nextTurn, now } from '@latchless/core/waiting';
import type { Queue } from './queue.ts';

export const END: unique symbol = /* @__PURE__ */ Symbol('end');

/** Milliseconds for which an async consumer may keep timers and I/O waiting. */
const LONGEST_TURN = 5;
/** Reading the clock costs about as much as taking an item. */
const ITEMS_PER_CLOCK_READ = 16;

/** What a waiting `take` retries. It gives an item, `END` if the queue is closed and empty, or else `undefined`. */
export function pollOrEnd(queue: Queue): () => Encoded | typeof END | undefined {
  return () => {
    const encoded = queue.poll();
    return encoded === undefined && queue.exhausted ? END : encoded;
  };
}

export function* consume<V>(
  queue: Queue,
  coder: Coder<V>,
  options: WaitOptions | undefined,
): Generator<V, undefined, unknown> {
  const attempt = pollOrEnd(queue);
  for (;;) {
    let encoded = attempt();
    if (encoded === undefined) encoded = waitFor(queue.notEmpty, attempt, blockingLimit('consume', options), 'consume');
    if (encoded === END) return;
    yield coder.decode(encoded);
  }
}

export function consumeAsync<V>(
  queue: Queue,
  coder: Coder<V>,
  options: AsyncWaitOptions | undefined,
): AsyncGenerator<V, undefined, unknown> {
  const attempt = pollOrEnd(queue);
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
      let encoded = hasAsyncWaiters(queue.notEmpty) ? undefined : attempt();
      try {
        if (encoded === undefined) {
          const limit = { ...asyncLimit('consumeAsync', options), onWait };
          encoded = await waitForAsync(queue.notEmpty, attempt, limit, 'consumeAsync');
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

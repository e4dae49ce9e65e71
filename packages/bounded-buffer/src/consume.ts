/* Taking items until a queue is closed and empty. */
import {
  type AsyncWaitOptions,
  type Atom,
  asyncLimit,
  blockingLimit,
  type Coder,
  hasAsyncWaiters,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import type { Queue } from './queue.ts';

export const END: unique symbol = /* @__PURE__ */ Symbol('end');

/** Milliseconds for which an async consumer may keep timers and I/O waiting. */
const LONGEST_TURN = 5;
/** Reading the clock costs about as much as taking an item. */
const ITEMS_PER_LOOK = 16;

/** The attempt of a take that has to wait. */
export function pollOrEnd(queue: Queue): () => Atom | typeof END | undefined {
  return () => {
    const atom = queue.poll();
    return atom === undefined && queue.exhausted ? END : atom;
  };
}

export function* consume<V>(
  queue: Queue,
  coder: Coder<V>,
  options: WaitOptions | undefined,
): Generator<V, undefined, unknown> {
  const attempt = pollOrEnd(queue);
  for (;;) {
    let atom = attempt();
    if (atom === undefined) atom = waitFor(queue.notEmpty, attempt, blockingLimit('consume', options), 'consume');
    if (atom === END) return;
    yield coder.decode(atom);
  }
}

export async function* consumeAsync<V>(
  queue: Queue,
  coder: Coder<V>,
  options: AsyncWaitOptions | undefined,
): AsyncGenerator<V, undefined, unknown> {
  const { signal } = asyncLimit('consumeAsync', options);
  const attempt = pollOrEnd(queue);
  for (let count = 1, turnStart = performance.now(); ; count = (count + 1) % ITEMS_PER_LOOK) {
    // Awaiting an item that is there already runs only microtasks, so a fast producer would starve the event loop.
    if (count === 0 && performance.now() - turnStart > LONGEST_TURN) {
      await new Promise((resolve) => (typeof setImmediate === 'function' ? setImmediate : setTimeout)(resolve));
      turnStart = performance.now();
    }
    if (signal?.aborted) throw signal.reason;
    let atom = hasAsyncWaiters(queue.notEmpty) ? undefined : attempt();
    if (atom === undefined) {
      atom = await waitForAsync(queue.notEmpty, attempt, asyncLimit('consumeAsync', options), 'consumeAsync');
    }
    if (atom === END) return;
    yield coder.decode(atom);
  }
}

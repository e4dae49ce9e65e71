import type { BoundedBuffer, SpscBuffer } from '@latchless/bounded-buffer';
import type { Subscription } from '@latchless/broadcast';
import { type AsyncWaitOptions, asyncLimit, show } from '@latchless/core';
import { ClosedError } from '@latchless/core/errors';
import { SOURCE, type Source } from '@latchless/core/waiting';
import type { WorkQueue } from '@latchless/work-queue';
import { Choice } from './choice.ts';
import { waitForAny } from './wait-for-any.ts';

const CALL = 'takeAnyAsync';

/** What {@link takeAnyAsync} can take from. */
export type TakeSource = BoundedBuffer | SpscBuffer | WorkQueue | Subscription;

/** What {@link takeAnyAsync} gives: for each type of source, that source with an item of its type. */
export type Taken<S> = S extends { takeAsync(): Promise<infer Item> }
  ? {
      /** The one of the sources that the item came from. */
      readonly source: S;
      /** What its `takeAsync` would have given: a lease, if it is a work queue. */
      readonly item: Item;
    }
  : never;

/**
 * Waits for an item from any of several buffers, work queues and subscriptions, and takes exactly one. Of the sources
 * that are ready, the earliest wins. Rejects with `ClosedError` once all are closed and finished, and with the
 * `LaggedError` of a subscription whose turn it is. After a timeout or an abort it has taken nothing.
 */
export async function takeAnyAsync<S extends TakeSource>(
  sources: Iterable<S>,
  options?: AsyncWaitOptions,
): Promise<Taken<S>> {
  if (typeof sources !== 'object' || typeof sources?.[Symbol.iterator] !== 'function') {
    throw new TypeError(`${CALL} takes an array of buffers, work queues and subscriptions, not ${show(sources)}`);
  }
  const given = [...new Set(sources)];
  const choice = new Choice(given.map(sourceOf));
  const limit = asyncLimit(CALL, options);
  let chosen = choice.poll();
  if (chosen === undefined) chosen = await waitForAny(choice, limit, CALL);
  if (chosen === null) {
    throw new ClosedError(`${CALL} ${given.length > 0 ? 'found every source closed and finished' : 'has no sources'}`);
  }
  return { source: given[chosen.index], item: chosen.decode() } as Taken<S>;
}

function sourceOf(given: unknown): Source<unknown> {
  const { [SOURCE]: source, [Symbol.toStringTag]: name } = Object(given);
  if (typeof source === 'function') return source.call(given);
  const what = name === 'Broadcast' ? 'a Broadcast: pass what its subscribe() gives' : show(given);
  throw new TypeError(`${CALL} takes from buffers, work queues and subscriptions, not from ${what}`);
}

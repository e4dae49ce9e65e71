/*
 * Taking from the earliest of several sources that is ready, with no waiting.
 *
 * Invariants
 *   C1  An item is taken only by a source's own poll, and the first that gives one ends the choice.
 *   C2  A source is polled only after it was seen ready and then every earlier one was seen not to be. With one look,
 *       an item that came to an earlier source just behind that look would be overtaken by one that came after it.
 *   C3  The async calls that already wait on a source are served before it is polled.
 *
 * For the only taker of buffers and subscriptions, a choice thus takes effect between the two looks. It is lock-free:
 * it starts again only for an earlier source, or when another thread has emptied the one that it had seen.
 */
import { type Source, serveAsyncWaiters, type WaitWord } from '@latchless/core/waiting';

/** An item that has been taken, and is not decoded yet. */
export interface Chosen<T> {
  readonly index: number;
  readonly decode: () => T;
}

/** The words of finished sources. Finding one costs a second look at all before it, so later choices are told. */
const knownFinished: WeakSet<WaitWord> = /* @__PURE__ */ new WeakSet();

export class Choice<T> {
  readonly sources: readonly Source<T>[];
  /** The indexes of the sources that a poll has found closed and finished. */
  readonly finished: Set<number> = new Set();

  constructor(sources: readonly Source<T>[]) {
    this.sources = sources;
    for (const [index, { word }] of sources.entries()) if (knownFinished.has(word)) this.finished.add(index);
  }

  /** Gives `undefined` if no source has an item now, and `null` if none ever will. */
  poll(): Chosen<T> | undefined | null {
    const { sources, finished } = this;
    const polled: boolean[] = [];
    for (let index = 0, seen = 0; index < sources.length; index++) {
      const source = sources[index] as Source<T>;
      if (polled[index] || finished.has(index) || !source.ready()) continue;
      if (index !== seen) {
        seen = index;
        index = -1;
        continue;
      }
      serveAsyncWaiters(source.word);
      const decode = source.poll();
      if (decode) return { index, decode };
      if (decode === null) {
        finished.add(index);
        knownFinished.add(source.word);
      }
      polled[index] = true;
    }
    return finished.size === sources.length ? null : undefined;
  }
}

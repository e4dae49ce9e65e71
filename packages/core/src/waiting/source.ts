/*
 * What `takeAnyAsync` needs from a thing to take from. The thing may come from another copy of the library, so the key
 * is a registered symbol, and nothing here is recognised by its class.
 */
import type { WaitWord } from './wait-words.ts';

/** The key of a method that gives the instance's {@link Source}. */
export const SOURCE: unique symbol = /* @__PURE__ */ Symbol.for('latchless.source');

/**
 * A function that decodes the item that has been taken; `undefined` if there is none now; or `null` if there will never
 * be one.
 */
export type Polled<T> = (() => T) | undefined | null;

export interface Source<T> {
  /** The word on which the instance's own `takeAsync` waits. It is `alike`. */
  readonly word: WaitWord;
  /** Whether `poll` might give anything but `undefined` now. It may err only towards true. */
  ready(): boolean;
  /** Runs no user code. */
  poll(): Polled<T>;
}

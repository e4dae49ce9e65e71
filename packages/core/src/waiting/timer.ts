/* Timers on real time. The global ones may be missing, as in an audio worklet, or be a test's fakes. */
import { UnsupportedError } from '../base/errors.ts';

/** The fake timers of jest, vitest and sinon leave `clock` on whatever they replace. */
type SetTimeout = typeof setTimeout & { readonly clock?: unknown };

interface Timers {
  readonly start: SetTimeout | undefined;
  readonly stop: typeof clearTimeout;
}

/** The global ones as they are now. */
export function timers(): Timers {
  return { start: globalThis.setTimeout, stop: globalThis.clearTimeout };
}

/** As they were when the library was loaded, which is nearly always before any fakes. */
export const loaded: Timers = /* @__PURE__ */ timers();

/** Calls `callback` in `milliseconds`, at most 2^31 - 1. Gives a function that cancels it. */
export function after(milliseconds: number, callback: () => void): () => void {
  const { start, stop } = loaded;
  if (start && !(start.clock && 'waitAsync' in Atomics)) {
    const timer = start(callback, milliseconds);
    return () => stop(timer);
  }
  // A sleep on a word of its own is a timer that nothing replaces. It does not keep Node alive.
  const word = new Int32Array(new SharedArrayBuffer(4));
  const sleep = Atomics.waitAsync?.(word, 0, 0, milliseconds);
  if (!sleep) throw new UnsupportedError('An async wait needs setTimeout or Atomics.waitAsync');
  void Promise.resolve(sleep.value).then(() => word[0] || callback());
  return () => {
    word[0] = 1;
    Atomics.notify(word, 0);
  };
}

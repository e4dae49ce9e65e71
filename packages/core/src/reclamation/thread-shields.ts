/*
 * The hazard records that this thread has, and when it lets go of them. What each one's state is, only its holder knows.
 *
 * Nothing tells us when an instance is dropped, so a pin (shield.ts) lasts only until the thread's next microtask, or
 * until it sleeps or runs out of room.
 *
 * A stack overflow can throw an operation out at any call, that of `exit` in its `finally` too. No user code runs under
 * a shield and operations do not nest, so one that is found in progress from outside has been thrown out, and is mended.
 */
import { threadState } from '../base/thread.ts';

interface Holder {
  /** Ends the operation in progress, if there is one, as its thread's death and recovery would. */
  recover(): void;
}

export interface PinHolder extends Holder {
  /** Gives the record back, unless an operation is using it. Says what has become of the pin. */
  release(): 'released' | 'busy' | 'gone';
}

/** Plain fields, because an assignment cannot overflow the stack. */
interface InProgress {
  /** The shield of the operation in progress. One that has been pinned is among `pins` instead. */
  shield: Holder | undefined;
  tidying: Holder | undefined;
}

export const inProgress: InProgress = { shield: undefined, tidying: undefined };

/** Each keeps a buffer from the collector, even inside a synchronous loop. */
const MOST_PINS = 8;

/** The pins of every copy of the library. A sleeper releases them through this, so a lock's bundle needs nothing here. */
export interface ThreadPins {
  pins: PinHolder[];
  release(): boolean;
}

const thread: ThreadPins = /* @__PURE__ */ threadState('pins', () => ({ pins: [], release: releasePins }));
let queued = false;

/** Mends every operation that was thrown out. Never call it under a shield. */
export function recoverShields(): void {
  inProgress.tidying?.recover();
  inProgress.shield?.recover();
  for (const pin of thread.pins) pin.recover();
}

/** Releases every pin that is not in use. True if there were any. */
export function releasePins(): boolean {
  const { pins } = thread;
  if (pins.length === 0) return false;
  const outcomes = pins.map((pin) => pin.release());
  thread.pins = pins.filter((_, index) => outcomes[index] === 'busy');
  return outcomes.includes('released');
}

/** Whether a block of `words` is over 8 KiB. Such a block could be missed, so an idle pin must not hold it back. */
export function isTooLongToPin(words: number): boolean {
  return words > 2048;
}

/** Call before taking a pin. */
export function watchPin(pin: PinHolder): void {
  if (thread.pins.includes(pin)) return;
  if (thread.pins.length >= MOST_PINS) releasePins();
  tidySoon();
  thread.pins.push(pin);
}

export function tidySoon(): void {
  if (queued) return;
  void Promise.resolve().then(() => {
    queued = false;
    recoverShields();
    releasePins();
  });
  queued = true;
}

/** Forgets what this thread has, as its death would. For tests, which start one thread's modules over. */
export function forgetShields(): void {
  inProgress.shield = inProgress.tidying = undefined;
  thread.pins = [];
}

/*
 * The shields through which this thread holds hazard records, and when it lets go of them.
 *
 * Nothing tells us when a structure's instance is dropped, so a pin (shield.ts) lasts only until the thread's next
 * microtask, or until the thread sleeps or runs out of memory.
 *
 * A stack overflow can throw an operation out at any call, even that of `exit` in its `finally`. Its shield is then
 * abandoned: still open, but no longer `inUse`. The thread recovers it when it next claims a record or counts.
 */
import { threadState } from '../base/thread.ts';

interface Recoverable {
  /** Finishes or undoes an operation that was abandoned, as recovery would after its thread's death. */
  recover(): void;
}

export interface OpenShield extends Recoverable {
  inUse: boolean;
  /** Frees a pinned record, unless an operation is using it. Says what has become of the pin. */
  release(): 'released' | 'busy' | 'gone';
}

/** Plain fields, because an assignment cannot overflow the stack. */
interface InProgress {
  /**
   * The shield that was entered last, until it exits. One that has been pinned is among the thread's `pins` instead.
   */
  shield: OpenShield | undefined;
  /** The shields that were in use when another was entered. */
  enclosing: OpenShield[];
  tidying: Recoverable | undefined;
}

export const inProgress: InProgress = { shield: undefined, enclosing: [], tidying: undefined };

/** Each pin keeps a buffer from the garbage collector, even inside a synchronous loop. */
const MOST_PINS = 8;
/** 8 KiB. */
const LONGEST_PINNED_WORDS = 2048;

/** The pins of every copy of the library. A wait releases them through this, so a lock's bundle needs nothing here. */
export interface ThreadPins {
  pins: OpenShield[];
  release(): boolean;
}

const thread: ThreadPins = /* @__PURE__ */ threadState('pinnedShields', () => ({ pins: [], release: releasePins }));
let queued = false;

/** Recovers every operation that was abandoned, and leaves alone those that are still running. */
export function recoverShields(): void {
  inProgress.tidying?.recover();
  inProgress.shield?.recover();
  for (const pin of thread.pins) pin.recover();
  if (inProgress.enclosing.length === 0) return;
  for (const shield of inProgress.enclosing) shield.recover();
  inProgress.enclosing = inProgress.enclosing.filter((shield) => shield.inUse);
}

/** Call before entering a shield when `inProgress` is not empty. Afterwards `inProgress.shield` may be overwritten. */
export function prepareToNest(): void {
  recoverShields();
  const { shield, enclosing } = inProgress;
  if (shield === undefined || enclosing.includes(shield)) return;
  tidySoon();
  enclosing.push(shield);
}

/** Releases every pin that is not in use. True if there were any. */
export function releasePins(): boolean {
  const { pins } = thread;
  if (pins.length === 0) return false;
  const outcomes = pins.map((pin) => pin.release());
  thread.pins = pins.filter((_, index) => outcomes[index] === 'busy');
  return outcomes.includes('released');
}

/** Whether other threads could miss a block of `words`, so that an idle pin must not keep it from being freed. */
export function isTooLongToPin(words: number): boolean {
  return words > LONGEST_PINNED_WORDS;
}

/** Call before taking a pin. */
export function watchPin(pin: OpenShield): void {
  if (thread.pins.includes(pin)) return;
  if (thread.pins.length >= MOST_PINS) releasePins();
  tidySoon();
  thread.pins.push(pin);
}

/** Has the next microtask call `tidyThread`. */
export function tidySoon(): void {
  if (queued) return;
  void Promise.resolve().then(tidyThread);
  queued = true;
}

/** Lets go of every record. Operations are synchronous, so in a microtask none is running, whatever its shield says. */
export function tidyThread(): void {
  queued = false;
  for (const shield of [inProgress.shield, ...inProgress.enclosing, ...thread.pins]) if (shield) shield.inUse = false;
  recoverShields();
  releasePins();
}

/** Forgets what this thread holds, as its death would. For tests, which start one thread's modules over. */
export function forgetShields(): void {
  inProgress.shield = inProgress.tidying = undefined;
  inProgress.enclosing = [];
  thread.pins = [];
}

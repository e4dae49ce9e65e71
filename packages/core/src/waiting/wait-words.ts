/* The words that waiters sleep on. The protocol is in wait.ts. */
import type { Memory } from '../memory/memory.ts';

export interface WaitWord {
  /** Waiters use `notify` only to end their own `waitAsync`. */
  readonly memory: Pick<Memory, 'wait' | 'waitAsync' | 'notify'>;
  readonly at: number;
  /**
   * Whether all waiters want the same thing, so that when one attempt fails the others would too. The async waiters
   * of one word are then served strictly in order, at a cost that does not depend on their number.
   */
  readonly alike: boolean;
  /**
   * For waiters that differ only in how much they need: how much there is. An attempt that needs no more must succeed.
   * The earliest async waiter of whom that is true is served first.
   */
  readonly supply?: (() => number) | undefined;
  /** Sets the flag that asks wakers to notify. Gives the value to sleep on, or `undefined` if there is no reason to. */
  arm(): number | undefined;
  /** Milliseconds, above 0, until an attempt may succeed with no signal. It is asked before each sleep, and bounds it. */
  dueIn?(): number;
  /** For a thread that awaits very many words: the milliseconds that an async sleep may last, if above SLICE. */
  readonly slice?: number;
  /** Where a waker may wake just one sleeper: a waiter that was notified calls it when it stops waiting. */
  relay?(): void;
}

/** A word of its own, for any condition: bit 0 is the flag, and the rest counts wake-ups (Reed and Kanodia, 1979). */
export class EventCount implements WaitWord {
  readonly memory: Memory;
  readonly at: number;
  readonly alike: boolean;
  readonly supply: WaitWord['supply'];

  constructor(memory: Memory, at: number, alike: boolean, supply?: () => number) {
    this.memory = memory;
    this.at = at;
    this.alike = alike;
    this.supply = supply;
  }

  arm(): number {
    return this.memory.or(this.at, 1) | 1;
  }

  /** Call it after the atomic write that may let an attempt succeed. Wait-free. */
  signal(): void {
    const word = this.memory.load(this.at);
    // Harmless if ignored: a needless notify only makes the sleepers attempt once more.
    if (word & 1 && this.memory.cas(this.at, word, (word + 1) | 0)) this.memory.notify(this.at);
  }
}

/**
 * A flag in the word that holds the state. `blocks(word)` must be true exactly when an attempt would fail on that word.
 * Whoever changes the word so that it may no longer block clears the flag, and calls `memory.notify(at)` if it was set.
 * Every other change keeps the flag.
 */
export class FlaggedWord implements WaitWord {
  readonly memory: Memory;
  readonly at: number;
  readonly alike: boolean;
  private readonly flag: number;
  private readonly blocks: (word: number) => boolean;

  constructor(memory: Memory, at: number, alike: boolean, flag: number, blocks: (word: number) => boolean) {
    this.memory = memory;
    this.at = at;
    this.alike = alike;
    this.flag = flag;
    this.blocks = blocks;
  }

  arm(): number | undefined {
    const word = this.memory.load(this.at);
    if (!this.blocks(word)) return undefined;
    const flagged = word | this.flag;
    // One try is enough: the caller falls asleep only if the word is `flagged`, whoever has made it so.
    if (flagged !== word) this.memory.cas(this.at, word, flagged);
    return flagged;
  }
}

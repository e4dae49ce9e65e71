/*
 * What the three algorithms share: the walk. They follow Herlihy and Shavit, "The Art of Multiprocessor Programming",
 * chapter 9, and keep its names. Read node.ts, window.ts and leap.ts, then optimistic.ts, lazy.ts and lock-free.ts.
 *
 * Invariants of all three
 *   L1  Keys ascend strictly along every link, those of removed nodes included.
 *   L2  A mark is never taken back, and a marked link never changes.
 *   L3  While the link of a node is unmarked, the node that it leads to is in the list.
 *   L4  A node is retired by the thread that unlinked it.
 *
 * A walk takes no lock. It repeats a step or starts again only because another thread changed a link.
 */
import { type Address, MARK, type Memory, NIL, Region, readEncoded } from '@latchless/core';
import { HEAD, KEY, NEXT } from './node.ts';
import { compareStored, type Key } from './order.ts';
import { targetOf, type Window } from './window.ts';

export abstract class Algorithm {
  readonly region: Region;
  protected readonly memory: Memory;

  constructor(memory: Memory) {
    this.region = new Region(memory);
    this.memory = memory;
  }

  /** The three operations run under the window's shield. */
  abstract add(window: Window, key: Key): boolean;
  abstract delete(window: Window, key: Key): boolean;
  abstract has(window: Window, key: Key): boolean;

  /** Gets a walk past `curr`, which is marked and leads to `succ`. False sends the walk back to the head. */
  protected abstract passMarked(window: Window, succ: Address): boolean;

  /** Up to `limit` members in ascending order, all of them after `last` if that is given. */
  collect(window: Window, last: Key | undefined, limit: number): Key[] {
    const keys: Key[] = [];
    window.rewind();
    for (let bound = last; keys.length < limit; ) {
      this.walk(window, bound, 1);
      if (window.curr === NIL) break;
      bound = readEncoded(this.memory, window.curr + KEY) as Key;
      keys.push(bound);
    }
    return keys;
  }

  /** Sets the window so that `pred` is before `key` and `curr` is not, and says whether `curr` has that key. */
  protected find(window: Window, key: Key): boolean {
    if (!window.leap(HEAD, key)) window.rewind();
    return this.walk(window, key, 0) === 0;
  }

  /**
   * Moves the window to the first unmarked node at or after `key` (`least` is 0), or strictly after it (`least` is 1).
   * Gives 0 if that node has the key, and otherwise a positive number. With no key, any node will do.
   */
  private walk(window: Window, key: Key | undefined, least: number): number {
    const { memory } = this;
    while (window.curr !== NIL) {
      const link = memory.load(window.curr + NEXT);
      if (link & MARK) {
        if (!this.passMarked(window, targetOf(link))) window.rewind();
        continue;
      }
      if (key === undefined) break;
      const order = compareStored(memory, window.curr + KEY, key);
      if (order >= least) return order;
      if (order === 0 || !window.leap(window.curr, key)) window.advance(link as Address);
    }
    return 1;
  }
}

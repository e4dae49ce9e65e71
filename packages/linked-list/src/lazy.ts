/*
 * Lazy synchronization (Heller, Herlihy, Luchangco, Moir, Scherer and Shavit, "A Lazy Concurrent List-Based Set
 * Algorithm", 2005; Herlihy and Shavit, section 9.7). A key is a member while its node is unmarked. A delete marks
 * first and unlinks second, so every unmarked node is in the list: validation is local, and `has` needs no lock.
 *
 * The mark shares a word with the link, so that one load checks a step of the walk. The neighbours of a node that is
 * marked and still linked are unmarked, since removing either needs a lock that the node's remover holds.
 *
 * Linearization points
 *   an add that succeeds     the write to the link of `pred`
 *   a delete that succeeds   the write of the mark
 *   either, if it fails      any moment after the validation while the locks are held
 *   `has`                    true: the load that found `curr` unmarked; false: the last load of the link of `pred`
 *
 * Progress: `add` and `delete` are blocking and deadlock-free. `has` is lock-free. The textbook's is wait-free, but a
 * walk that stands on an unlinked node has to start again here (see window.ts).
 */
import { type Address, MARK, NIL } from '@latchless/core';
import { Locking } from './locking.ts';
import { NEXT } from './node.ts';
import type { Key } from './order.ts';
import { targetOf, type Window } from './window.ts';

export class Lazy extends Locking {
  has(window: Window, key: Key): boolean {
    return this.find(window, key);
  }

  /**
   * The textbook's three tests in one. If the link equals `curr`, then `pred` is unmarked and leads to `curr`. And
   * `curr` is unmarked, or its remover would still hold the lock of `pred`.
   */
  protected validate({ pred, curr }: Window): boolean {
    return this.memory.load(pred + NEXT) === curr;
  }

  protected remove({ shield, curr }: Window, succ: Address): void {
    // Harmless as a store: `succ` was loaded under the lock of `curr`, so the CAS cannot fail.
    shield.unlink(curr + NEXT, succ, succ | MARK, NIL, -1);
  }

  protected finishRemoval({ shield, pred, curr }: Window): void {
    const link = this.memory.load(curr + NEXT);
    if (link & MARK) shield.unlink(pred + NEXT, curr, targetOf(link), curr);
  }

  /** Steps over a node that is still linked, so that a remover who has stopped holds up no walk. */
  protected passMarked(window: Window, succ: Address): boolean {
    window.holdSucc(succ);
    if (this.memory.load(window.pred + NEXT) !== window.curr) return false;
    window.skip(succ);
    return true;
  }
}

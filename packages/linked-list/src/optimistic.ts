/*
 * Optimistic synchronization (Herlihy and Shavit, section 9.6). A key is a member while its node can be reached from
 * the head, so validation walks there again, and `has` locks and validates like the rest.
 *
 * The textbook's nodes have no mark. Here the remover marks a node after unlinking it, only for safe reclamation: the
 * mark sends a walk that stands on the node back to the head, since its successor may be freed from then on. Until the
 * mark is set, the remover's locks keep that successor in the list (L3). Membership never depends on the mark.
 *
 * Linearization points
 *   an add or a delete that succeeds   the write to the link of `pred`
 *   everything else                    any moment after the validation while the locks are held
 *
 * Progress: blocking and deadlock-free; a thread may starve.
 */
import { type Address, MARK, NIL } from '@latchless/core';
import { Locking } from './locking.ts';
import { HEAD, NEXT } from './node.ts';
import type { Key } from './order.ts';
import type { Window } from './window.ts';

/** The window has hazards 0 to 2. Validation alternates between 3 and 4, by subtracting from their sum. */
const HAZARD_SUM = 7;

export class Optimistic extends Locking {
  has(window: Window, key: Key): boolean {
    return this.whileLocked(window, key, (found) => found);
  }

  protected validate(window: Window, key: Key): boolean {
    const { shield, pred, curr } = window;
    for (let node = HEAD, hazard = 3; node !== pred; hazard = HAZARD_SUM - hazard) {
      const link = window.tryLeap(hazard, node, key) || shield.protect(hazard, node + NEXT);
      if (link === NIL || link & MARK) return false;
      node = link as Address;
    }
    return this.memory.load(pred + NEXT) === curr;
  }

  protected remove({ shield, pred, curr }: Window, succ: Address): void {
    // Harmless as a store: the link was validated under the lock of `pred`, so the CAS cannot fail.
    shield.unlink(pred + NEXT, curr, succ, curr, -1);
  }

  protected finishRemoval({ pred, curr }: Window): void {
    if (this.memory.load(pred + NEXT) !== curr) this.memory.store(curr + NEXT, MARK);
  }

  protected passMarked(): boolean {
    return false;
  }
}

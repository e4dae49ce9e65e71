/*
 * The lock-free list (Harris, "A Pragmatic Implementation of Non-Blocking Linked-Lists", 2001; Michael, "High
 * Performance Dynamic Lock-Free Hash Tables and List-Based Sets", 2002; Herlihy and Shavit, section 9.8). As in the
 * lazy list, a key is a member while its node is unmarked. A CAS on a link takes the place of locking and validating:
 * it fails if the node has been marked, or has another successor. Every walk helps, by unlinking the marked nodes that
 * it meets.
 *
 * Linearization points
 *   an add that succeeds      the CAS on the link of `pred`
 *   a delete that succeeds    the CAS that sets the mark
 *   everything else           key found: the load that found `curr` unmarked; not found: the last access to the link
 *                             of `pred`
 *
 * Progress: lock-free. The textbook's `has` is wait-free, but Michael's, which suits hazard pointers, helps and may
 * start again.
 */
import { type Address, MARK, NIL } from '@latchless/core';
import { Algorithm } from './algorithm.ts';
import { NEXT } from './node.ts';
import type { Key } from './order.ts';
import type { Window } from './window.ts';

export class LockFree extends Algorithm {
  add(window: Window, key: Key): boolean {
    let node = NIL;
    while (!this.find(window, key)) {
      if (node === NIL) node = window.newNode(key);
      else this.memory.write(node + NEXT, window.curr);
      if (window.shield.publish(window.pred + NEXT, window.curr, node, NIL, 1)) return true;
    }
    return false;
  }

  delete(window: Window, key: Key): boolean {
    while (this.find(window, key)) {
      const link = this.memory.load(window.curr + NEXT);
      if (link & MARK || !window.shield.unlink(window.curr + NEXT, link, link | MARK, NIL, -1)) continue;
      // If the unlink fails, a walk does it, so that the node's memory can be reused without waiting for another call.
      if (!this.unlink(window, link as Address)) this.find(window, key);
      return true;
    }
    return false;
  }

  has(window: Window, key: Key): boolean {
    return this.find(window, key);
  }

  protected passMarked(window: Window, succ: Address): boolean {
    window.holdSucc(succ);
    if (!this.unlink(window, succ)) return false;
    window.skip(succ);
    return true;
  }

  private unlink({ shield, pred, curr }: Window, succ: Address): boolean {
    return shield.unlink(pred + NEXT, curr, succ, curr);
  }
}

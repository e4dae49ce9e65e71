/*
 * What the optimistic and the lazy list share: find the place without locks, lock its two nodes, validate, and start
 * again if that fails.
 *
 * A link changes only under the lock of its node, and a node is removed only under its own lock and its predecessor's.
 * Locks are taken in the order of their keys (L1), so there is no deadlock.
 */
import { type Address, NIL } from '@latchless/core';
import { Algorithm } from './algorithm.ts';
import { NEXT } from './node.ts';
import { lock, unlock } from './node-lock.ts';
import type { Key } from './order.ts';
import type { Window } from './window.ts';

export abstract class Locking extends Algorithm {
  add(window: Window, key: Key): boolean {
    return this.whileLocked(window, key, (found) => {
      if (found) return false;
      // Harmless as a store, or if ignored: the link was validated under its node's lock, so the CAS cannot fail.
      return window.shield.publish(window.pred + NEXT, window.curr, window.newNode(key), NIL, 1);
    });
  }

  delete(window: Window, key: Key): boolean {
    return this.whileLocked(window, key, (found) => {
      if (!found) return false;
      window.removing = true;
      this.remove(window, this.memory.load(window.curr + NEXT) as Address);
      return true;
    });
  }

  /** Whether the two locked nodes around `key` are in the list, and neighbours. */
  protected abstract validate(window: Window, key: Key): boolean;

  /** The first of the two steps that take `curr` out from between its neighbours. It takes the key out of the set. */
  protected abstract remove(window: Window, succ: Address): void;

  /** The second step, if the first has been taken. It is safe to repeat, as happens after a stack overflow. */
  protected abstract finishRemoval(window: Window): void;

  /** Locks a valid window on `key`, and tells `act` whether `curr` has the key. Leaving the shield unlocks. */
  protected whileLocked(window: Window, key: Key, act: (found: boolean) => boolean): boolean {
    window.shield.defer(() => this.release(window));
    for (; ; this.release(window)) {
      const found = this.find(window, key);
      lock(window, window.pred);
      if (window.curr !== NIL) lock(window, window.curr);
      if (this.validate(window, key)) return act(found);
    }
  }

  private release(window: Window): void {
    if (window.removing) this.finishRemoval(window);
    window.removing = false;
    if (window.locks === 2) unlock(window, window.curr);
    if (window.locks === 1) unlock(window, window.pred);
  }
}

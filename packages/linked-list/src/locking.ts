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
      this.memory.store(window.pred + NEXT, window.newNode(key));
      return true;
    });
  }

  delete(window: Window, key: Key): boolean {
    const removed = this.whileLocked(window, key, (found) => {
      if (found) this.remove(window.pred, window.curr, this.memory.load(window.curr + NEXT) as Address);
      return found;
    });
    if (removed) window.shield.retire(window.curr);
    return removed;
  }

  /** Whether the two locked nodes are in the list, and neighbours. */
  protected abstract validate(window: Window): boolean;

  /** Takes `curr` out from between its neighbours. It and `pred` are locked. */
  protected abstract remove(pred: Address, curr: Address, succ: Address): void;

  /** Runs `act` with a valid window on `key` locked, and tells it whether `curr` has that key. */
  protected whileLocked(window: Window, key: Key, act: (found: boolean) => boolean): boolean {
    const { memory } = this;
    for (;;) {
      const found = this.find(window, key);
      const { pred, curr } = window;
      lock(memory, pred);
      try {
        if (curr !== NIL) lock(memory, curr);
        try {
          if (this.validate(window)) return act(found);
        } finally {
          if (curr !== NIL) unlock(memory, curr);
        }
      } finally {
        unlock(memory, pred);
      }
    }
  }
}

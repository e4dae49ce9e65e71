/*
 * Two neighbouring nodes, and the hazard pointers that keep them from being freed.
 *
 * The textbook lists walk on through removed nodes and leave the rest to a garbage collector. A hazard pointer protects
 * a node only if the node is seen in the list after the hazard was set, and the link of a removed node proves nothing.
 * So every step is checked: set the hazard, load the link again, and go on only if it is the same and unmarked.
 *
 * That costs three atomic accesses, so a walk first tries to leap over many nodes at once (leap.ts). Each leap that
 * fails halves the next, so a call wastes less than two full leaps, and its progress is that of the checked steps.
 */
import { type Address, allocateEncoded, MARK, NIL, OutOfMemoryError, type Shield, tuning } from '@latchless/core';
import { leap } from './leap.ts';
import { HEAD, KEY, LOCK, NEXT } from './node.ts';
import type { Key } from './order.ts';

/** The number of hazards in a shield. A window uses the first three. */
const HAZARDS = 5;

export class Window {
  readonly shield: Shield;
  pred: Address = HEAD;
  curr: Address = NIL;
  /** How many of the two nodes this thread has locked: 1 means `pred` alone. */
  locks = 0;
  /** Whether this thread has begun to remove `curr`, and must finish before it unlocks. */
  removing = false;
  /** The indexes of three hazards. They rotate, because a scan could miss a node that was copied between hazards. */
  private predHazard = 0;
  private currHazard = 1;
  private succHazard = 2;
  /** The most nodes that the next leap may pass. */
  private leapLength: number = tuning.longestLeap;

  constructor(shield: Shield) {
    this.shield = shield;
  }

  /** Goes to the head, which is never removed. */
  rewind(): void {
    this.pred = HEAD;
    this.curr = this.shield.protect(this.currHazard, HEAD + NEXT) as Address;
  }

  /** Sets a hazard on the node after `curr`. It is protected once the caller has then found it still in the list. */
  holdSucc(succ: Address): void {
    if (succ !== NIL) this.shield.hold(this.succHazard, succ);
  }

  /** Moves both nodes on by one, unless the link of `curr` is no longer the unmarked `succ`. */
  advance(succ: Address): void {
    this.holdSucc(succ);
    if (this.shield.memory.load(this.curr + NEXT) !== succ) return;
    const free = this.predHazard;
    this.pred = this.curr;
    this.predHazard = this.currHazard;
    this.curr = succ;
    this.currHazard = this.succHazard;
    this.succHazard = free;
  }

  /** Moves `pred` past `from`, which is `HEAD` or `curr`, to a node before `key`. False if it has not moved. */
  leap(from: Address, key: Key): boolean {
    const free = this.succHazard;
    const node = this.tryLeap(free, from, key);
    if (node === NIL) return false;
    this.pred = node;
    this.succHazard = this.predHazard;
    this.predHazard = free;
    this.curr = this.shield.protect(this.currHazard, node + NEXT) as Address;
    if (this.curr & MARK) this.rewind();
    return true;
  }

  /** A node after `from` and before `key`, protected by `hazard`; or `NIL`. The window stays where it is. */
  tryLeap(hazard: number, from: Address, key: Key): Address {
    if (this.leapLength === 0) return NIL;
    const node = leap(this.shield, hazard, from, key, this.leapLength);
    if (node === NIL) this.leapLength >>= 1;
    return node;
  }

  /** Makes `succ` the new `curr`, and keeps `pred`. The caller has protected `succ` with `holdSucc` and a check. */
  skip(succ: Address): void {
    const free = this.currHazard;
    this.curr = succ;
    this.currHazard = this.succHazard;
    this.succHazard = free;
  }

  /** An unlocked node that leads to `curr`, not yet published. Throws `OutOfMemoryError`. */
  newNode(key: Key): Address {
    const { memory } = this.shield;
    const node = this.allocate(key);
    memory.write(node + NEXT, this.curr);
    memory.write(node + LOCK, 0);
    return node;
  }

  /** In a full region, the only space may be a removed node that a hazard from earlier in the walk still protects. */
  private allocate(key: Key): Address {
    try {
      return allocateEncoded(this.shield, KEY, key);
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
    for (let i = 0; i < HAZARDS; i++) {
      const needed = i === this.predHazard ? this.pred !== HEAD : i === this.currHazard && this.curr !== NIL;
      if (!needed) this.shield.hold(i, NIL);
    }
    return allocateEncoded(this.shield, KEY, key);
  }
}

/** The node that a link leads to, marked or not. */
export function targetOf(link: number): Address {
  return (link & ~MARK) as Address;
}

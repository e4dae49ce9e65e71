/*
 * Two neighbouring nodes, and the hazard pointers that keep them from being freed.
 *
 * The textbook lists walk on through removed nodes and leave the rest to a garbage collector. A hazard pointer protects
 * a node only if the node is seen in the list after the hazard was set, and the link of a removed node proves nothing.
 * So every step is checked: set the hazard, load the link again, and go on only if it is the same and unmarked.
 */
import { type Address, allocateEncoded, MARK, NIL, OutOfMemoryError, type Shield } from '@latchless/core';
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

/*
 * Two neighbouring nodes, and the hazard pointers that keep them from being freed.
 *
 * The textbook lists walk on through removed nodes and leave the rest to a garbage collector. A hazard pointer protects
 * a node only if the node is seen in the list after the hazard was set, and the link of a removed node proves nothing.
 * So every step is checked: set the hazard, load the link again, and go on only if it is the same and unmarked.
 */
import { type Address, BODY, encodedWords, MARK, NIL, type Shield, writeEncoded } from '@latchless/core';
import { HEAD, KEY, LOCK, NEXT } from './node.ts';
import type { Key } from './order.ts';

/** The hazards of a shield. A window uses the first three. */
const HAZARDS = 5;

export class Window {
  readonly shield: Shield;
  pred: Address = HEAD;
  curr: Address = NIL;
  /** How many of the two are locked, `pred` first, and whether `curr` is being removed. */
  locks = 0;
  removing = false;
  /** Three hazards take turns, since a node that moved from one to another could be missed by a scan. */
  private predHazard = 0;
  private currHazard = 1;
  private spareHazard = 2;

  constructor(shield: Shield) {
    this.shield = shield;
  }

  /** Goes to the head, which is never removed. */
  rewind(): void {
    this.pred = HEAD;
    this.curr = this.shield.protect(this.currHazard, HEAD + NEXT) as Address;
  }

  /** Puts the node after `curr` in the spare hazard. The caller must then find it still in the list. */
  reach(succ: Address): void {
    if (succ !== NIL) this.shield.hold(this.spareHazard, succ);
  }

  /** Moves both nodes on by one, unless the link of `curr` is no longer the unmarked `succ`. */
  advance(succ: Address): void {
    this.reach(succ);
    if (this.shield.memory.load(this.curr + NEXT) !== succ) return;
    const free = this.predHazard;
    this.pred = this.curr;
    this.predHazard = this.currHazard;
    this.curr = succ;
    this.currHazard = this.spareHazard;
    this.spareHazard = free;
  }

  /** Leaves out `curr` in favour of `succ`, which has been reached and found still in the list. */
  skip(succ: Address): void {
    const free = this.currHazard;
    this.curr = succ;
    this.currHazard = this.spareHazard;
    this.spareHazard = free;
  }

  /** An unlocked node that leads to `curr`, not yet published. Throws `OutOfMemoryError`. */
  newNode(key: Key): Address {
    const { memory } = this.shield;
    const words = KEY - BODY + encodedWords(key);
    const node = this.shield.tryAllocate(words) || this.allocateAgain(words);
    memory.write(node + NEXT, this.curr);
    memory.write(node + LOCK, 0);
    writeEncoded(memory, node + KEY, key);
    return node;
  }

  /** In a full region, the only room may be a removed node that one of the shield's leftover hazards still protects. */
  private allocateAgain(words: number): Address {
    for (let i = 0; i < HAZARDS; i++) {
      const needed = i === this.predHazard ? this.pred !== HEAD : i === this.currHazard && this.curr !== NIL;
      if (!needed) this.shield.hold(i, NIL);
    }
    return this.shield.allocate(words);
  }
}

/** The node that a link leads to, marked or not. */
export function targetOf(link: number): Address {
  return (link & ~MARK) as Address;
}

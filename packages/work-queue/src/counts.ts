/*
 * Counting and listing the items. There is no counter, which a dying thread could leave wrong: the number of untaken
 * items is the distance from CURSOR to TAIL, and a walk of the taken part counts the rest.
 */
import { type Address, type Encoded, loadWord, type Memory, NIL, type Shield } from '@latchless/core';
import { ANY_RETURNED, CLOSED, CURSOR, END_HAZARD, ITEM, NEXT, NEXT_HAZARD, RETURNS, WALK_HAZARD } from './layout.ts';
import { holderOf, NOBODY, protectItem } from './node.ts';
import { FIRST_TURN } from './state.ts';
import type { TakenPart, Visitor } from './taken-part.ts';
import type { UntakenPart } from './untaken-part.ts';

/** The most times that `pending` counts, while other threads keep adding. */
const TRIES = 3;

export class Counts {
  private readonly memory: Memory;
  private readonly untakenPart: UntakenPart;
  private readonly takenPart: TakenPart;

  constructor(memory: Memory, untakenPart: UntakenPart, takenPart: TakenPart) {
    this.memory = memory;
    this.untakenPart = untakenPart;
    this.takenPart = takenPart;
  }

  /**
   * The number of items that are waiting or leased, or any number over `enough` if there are more.
   *
   * The result is never too low, which `join` relies on. A worker may add items and then finish its own before the walk
   * gets there, but TAIL is read after the walk, so the new items are counted. The result is exact if nothing was added
   * meanwhile: the true number then only fell, one at a time, and so was equal to the result at some moment.
   */
  pending(shield: Shield, enough: number): number {
    const { untakenPart } = this;
    let least = Infinity;
    let before = untakenPart.tailPosition(shield);
    for (let tries = 0; tries < TRIES; tries++) {
      const taken = untakenPart.cursorPosition(shield);
      if (before - taken > enough) return before - taken;
      let open = 0;
      this.takenPart.walk(shield, taken, () => (++open + before - taken > enough ? 'stop' : undefined));
      const added = untakenPart.tailPosition(shield);
      least = Math.min(least, open + added - taken);
      if (added === before) break;
      before = added;
    }
    return least;
  }

  /** The number of waiting items. TAIL is read first, so items added and taken meanwhile are not counted. */
  size(shield: Shield): number {
    const added = this.untakenPart.tailPosition(shield);
    const taken = this.untakenPart.cursorPosition(shield);
    let size = Math.max(0, added - taken);
    this.eachReturned(shield, taken, () => {
      size++;
    });
    return size;
  }

  /** Up to `max` waiting items, oldest first. There may be fewer if any are taken meanwhile. */
  oldest(shield: Shield, max: number): Encoded[] {
    const { memory, untakenPart } = this;
    const items: Encoded[] = [];
    const read = (node: Address, turn: number, hazard: number): 'stop' | undefined => {
      if (items.length >= max) return 'stop';
      if (protectItem(shield, hazard, node, turn)) items.push(loadWord(memory, memory.read(node + ITEM)));
      return undefined;
    };
    this.eachReturned(shield, untakenPart.cursorPosition(shield), (node, turn) => read(node, turn, END_HAZARD));
    const cursor = untakenPart.cursor(shield);
    for (let node = memory.load(cursor + NEXT) as Address; node !== NIL && node !== CLOSED; ) {
      shield.hold(NEXT_HAZARD, node);
      if (memory.load(CURSOR) !== cursor) break;
      if (read(node, FIRST_TURN, WALK_HAZARD) === 'stop') break;
      node = memory.load(node + NEXT) as Address;
    }
    return items;
  }

  /** Visits the items up to position `limit` that have been returned and are waiting again. */
  private eachReturned(shield: Shield, limit: number, visit: Visitor): void {
    if ((this.memory.load(RETURNS) & ANY_RETURNED) === 0) return;
    this.takenPart.walk(shield, limit, (node, turn, position) =>
      holderOf(this.memory, node, turn) === NOBODY ? visit(node, turn, position) : undefined,
    );
  }
}

/*
 * Counting and listing the items. There is no counter, which a dying thread could leave wrong: the number of untaken
 * items is the distance from CURSOR to TAIL, the schedule knows its own, and a walk of the taken part counts the rest.
 */
import { type Address, type Encoded, loadWord, type Memory, NIL, type Shield } from '@latchless/core';
import { ANY_RETURNED, CLOSED, CURSOR, END_HAZARD, ITEM, NEXT, NEXT_HAZARD, RETURNS, WALK_HAZARD } from './layout.ts';
import { firstTurnOf, isWaiting, protectItem } from './node.ts';
import { between } from './operation-word.ts';
import type { Schedule } from './schedule.ts';
import type { TakenPart, Visitor } from './taken-part.ts';
import type { UntakenPart } from './untaken-part.ts';

/** The most times that `pending` counts, while other threads keep adding. */
const TRIES = 3;

export class Counts {
  private readonly memory: Memory;
  private readonly untakenPart: UntakenPart;
  private readonly takenPart: TakenPart;
  private readonly schedule: Schedule;

  constructor(memory: Memory, untakenPart: UntakenPart, takenPart: TakenPart, schedule: Schedule) {
    this.schedule = schedule;
    this.memory = memory;
    this.untakenPart = untakenPart;
    this.takenPart = takenPart;
  }

  /**
   * The number of items that are waiting, delayed or leased, or any number over `enough` if there are more.
   *
   * The result is never too low, which `join` relies on. A worker may add items and then finish its own before the walk
   * gets there, but TAIL is read after the walk, so the new items are counted. Likewise it counts all that entered the
   * schedule before the end and had not left it at the start. The result is exact if nothing was added or moved
   * meanwhile: the true number then only fell, one at a time, and so was equal to the result at some moment.
   */
  pending(shield: Shield, enough: number): number {
    const { untakenPart, schedule } = this;
    let least = Infinity;
    for (let tries = 0; tries < TRIES; tries++) {
      const start = schedule.look(shield);
      if (start.size > enough) return start.size;
      const before = untakenPart.tailPosition(shield);
      const taken = untakenPart.cursorPosition(shield);
      if (before - taken > enough) return before - taken;
      let open = 0;
      this.takenPart.walk(shield, taken, () => (++open + before - taken > enough ? 'stop' : undefined));
      const added = untakenPart.tailPosition(shield);
      const end = schedule.look(shield);
      least = Math.min(least, open + added - taken + between(start.gone, end.entered));
      if (added === before && end === start) break;
    }
    return least;
  }

  /** The number of waiting items. TAIL is read first, so items added and taken meanwhile are not counted. */
  size(shield: Shield): number {
    const due = this.schedule.countDue(shield);
    const added = this.untakenPart.tailPosition(shield);
    const taken = this.untakenPart.cursorPosition(shield);
    let size = due + Math.max(0, added - taken);
    this.eachReturned(shield, taken, () => {
      size++;
    });
    return size;
  }

  /** Up to `max` waiting items, oldest first. There may be fewer if any are taken meanwhile. */
  oldest(shield: Shield, max: number): Encoded[] {
    const { memory, untakenPart } = this;
    const items: Encoded[] = [];
    this.schedule.moveDue(shield, max);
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
      if (read(node, firstTurnOf(memory, node), WALK_HAZARD) === 'stop') break;
      node = memory.load(node + NEXT) as Address;
    }
    return items;
  }

  /** Visits the items up to position `limit` that have been returned and are waiting again. */
  private eachReturned(shield: Shield, limit: number, visit: Visitor): void {
    if ((this.memory.load(RETURNS) & ANY_RETURNED) === 0) return;
    this.takenPart.walk(shield, limit, (node, turn, position) =>
      isWaiting(this.memory, node, turn) ? visit(node, turn, position) : undefined,
    );
  }
}

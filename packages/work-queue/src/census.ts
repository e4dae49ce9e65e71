/*
 * Counting and listing. Nothing is kept that a death could skew: the untaken items are the distance from CURSOR to TAIL,
 * and the rest are counted on the trail.
 */
import { type Address, type Encoded, loadWord, type Memory, NIL, type Shield } from '@latchless/core';
import { ANY_RETURNED, CLOSED, CURSOR, END_HAZARD, ITEM, NEXT, NEXT_HAZARD, RETURNS, WALK_HAZARD } from './layout.ts';
import type { Line } from './line.ts';
import { holderOf, NOBODY, protectItem } from './node.ts';
import { FIRST_TURN } from './state.ts';
import type { Trail, Visitor } from './trail.ts';

/** How often to count while items keep being added. */
const TRIES = 3;

export class Census {
  private readonly memory: Memory;
  private readonly line: Line;
  private readonly trail: Trail;

  constructor(memory: Memory, line: Line, trail: Trail) {
    this.memory = memory;
    this.line = line;
    this.trail = trail;
  }

  /**
   * The items that are waiting or leased, or any number over `enough` if there are more. TAIL is read last, so an item
   * that is missed because it has finished has its offspring counted: the result is never too low. It is exact if
   * nothing was added meanwhile, since the true number then only fell, by ones.
   */
  pending(shield: Shield, enough: number): number {
    const { line } = this;
    let least = Infinity;
    let before = line.added(shield);
    for (let tries = 0; tries < TRIES; tries++) {
      const taken = line.taken(shield);
      if (before - taken > enough) return before - taken;
      let open = 0;
      this.trail.walk(shield, taken, () => (++open + before - taken > enough ? 'stop' : undefined));
      const added = line.added(shield);
      least = Math.min(least, open + added - taken);
      if (added === before) break;
      before = added;
    }
    return least;
  }

  /** The items that are waiting. TAIL is read first, so that items which pass through meanwhile do not swell it. */
  size(shield: Shield): number {
    const added = this.line.added(shield);
    const taken = this.line.taken(shield);
    let size = Math.max(0, added - taken);
    this.eachReturned(shield, taken, () => {
      size++;
    });
    return size;
  }

  /** Up to `max` waiting items, oldest first. There may be fewer if any are taken meanwhile. */
  oldest(shield: Shield, max: number): Encoded[] {
    const { memory, line } = this;
    const encodedValues: Encoded[] = [];
    const read = (node: Address, turn: number, hazard: number): 'stop' | undefined => {
      if (encodedValues.length >= max) return 'stop';
      if (protectItem(shield, hazard, node, turn)) encodedValues.push(loadWord(memory, memory.read(node + ITEM)));
      return undefined;
    };
    this.eachReturned(shield, line.taken(shield), (node, turn) => read(node, turn, END_HAZARD));
    const cursor = line.cursor(shield);
    for (let node = line.fresh; node !== NIL && read(node, FIRST_TURN, WALK_HAZARD) !== 'stop'; ) {
      node = memory.load(node + NEXT) as Address;
      if (node === CLOSED) break;
      shield.hold(NEXT_HAZARD, node);
      if (memory.load(CURSOR) !== cursor) break;
    }
    return encodedValues;
  }

  private eachReturned(shield: Shield, limit: number, visit: Visitor): void {
    if ((this.memory.load(RETURNS) & ANY_RETURNED) === 0) return;
    this.trail.walk(shield, limit, (node, turn, position) =>
      holderOf(this.memory, node, turn) === NOBODY ? visit(node, turn, position) : undefined,
    );
  }
}

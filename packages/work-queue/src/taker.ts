/* Finding the oldest waiting item and claiming it: a returned one if there is any, and otherwise the one after CURSOR. */
import { type Address, backOff, loadWord, type Memory, NIL, type Shield, thisOwner, tuning } from '@latchless/core';
import type { Deadlines } from './deadlines.ts';
import { ANY_RETURNED, END_HAZARD, FIRST_BACK_OFF, ITEM, RETURNS, SWEEP_AT, WALK_HAZARD } from './layout.ts';
import type { Leases } from './leases.ts';
import type { Line } from './line.ts';
import { attemptOf, claim, holderFor, holderOf, NOBODY, numberAfter, protectItem } from './node.ts';
import { FIRST_TURN } from './state.ts';
import type { Ticket } from './ticket.ts';
import type { Trail } from './trail.ts';

export interface TakerParts {
  readonly line: Line;
  readonly trail: Trail;
  readonly leases: Leases;
  readonly deadlines: Deadlines | undefined;
}

export class Taker {
  private readonly memory: Memory;
  private readonly parts: TakerParts;
  private readonly holder: number = holderFor(thisOwner());
  /** The returned items taken here while RETURNS has been `retakenAt`. Nothing waits before one of them. */
  private retaken: Ticket[] = [];
  private retakenAt = 0;

  constructor(memory: Memory, parts: TakerParts) {
    this.memory = memory;
    this.parts = parts;
  }

  /** Fills in a blank ticket. False if nothing is waiting. */
  take(shield: Shield, ticket: Ticket): boolean {
    const { memory } = this;
    const { line } = this.parts;
    // What RETURNS was before CURSOR was read. Only "nothing is waiting" needs that, so it starts as no value that counts.
    let before = ANY_RETURNED;
    for (let round = FIRST_BACK_OFF; ; ) {
      const cursor = line.front(shield);
      const node = line.fresh;
      const returns = memory.load(RETURNS);
      if (returns & ANY_RETURNED) {
        if (this.retake(shield, ticket, returns)) return true;
      } else if (node !== NIL) {
        const position = numberAfter(memory, cursor, node);
        if ((position & (tuning.sweepCheckEvery - 1)) === 0 && this.sweepIfDue(shield, position)) continue;
        const isLeased = this.lease(shield, ticket, node, FIRST_TURN, position);
        line.advance(cursor, node);
        if (isLeased) return true;
        backOff(round++);
      } else if (returns === before) return false;
      before = returns;
    }
  }

  private retake(shield: Shield, ticket: Ticket, returns: number): boolean {
    const { memory } = this;
    const limit = this.parts.line.taken(shield);
    const visit = (node: Address, turn: number, position: number): 'stop' | undefined => {
      if (holderOf(memory, node, turn) !== NOBODY) return undefined;
      // An older item may have come back behind the walk.
      if (memory.load(RETURNS) !== returns) return 'stop';
      return this.lease(shield, ticket, node, turn, position) ? 'stop' : undefined;
    };
    if (this.parts.trail.walk(shield, limit, visit, this.bookmark(shield, returns, limit)) === 'ended') {
      memory.cas(RETURNS, returns, returns & ~ANY_RETURNED);
      this.retaken = [];
    }
    if (ticket.status === 'blank') return false;
    this.retaken.push(ticket);
    return true;
  }

  /** A protected node to search on from, or `NIL`. Without it, taking n returned items would cost n² steps. */
  private bookmark(shield: Shield, returns: number, limit: number): Address {
    if (returns !== this.retakenAt) this.retaken = [];
    this.retakenAt = returns;
    for (let last = this.retaken.at(-1); last !== undefined; last = this.retaken.at(-1)) {
      if (last.status === 'held' && last.position < limit && this.parts.leases.protect(shield, last)) return last.node;
      this.retaken.pop();
    }
    return NIL;
  }

  private lease(shield: Shield, ticket: Ticket, node: Address, turn: number, position: number): boolean {
    const { memory } = this;
    // Whichever the search for the node has left free.
    const hazard = turn === FIRST_TURN ? WALK_HAZARD : END_HAZARD;
    const attempt = turn === FIRST_TURN ? 1 : attemptOf(memory, node);
    if (!protectItem(shield, hazard, node, turn) || !claim(memory, node, turn, this.holder)) return false;
    ticket.status = 'held';
    ticket.node = node;
    ticket.position = position;
    ticket.turn = turn;
    ticket.attempt = attempt;
    if (this.parts.deadlines !== undefined) ticket.deadline = this.parts.deadlines.of(node, turn);
    ticket.encoded = loadWord(memory, memory.read(node + ITEM));
    return true;
  }

  /** Sweeps the nodes before `position` if it is this thread's turn to. That uses up every hazard. */
  private sweepIfDue(shield: Shield, position: number): boolean {
    const { memory } = this;
    const due = memory.load(SWEEP_AT);
    if (((position - due) | 0) < 0) return false;
    const soonest = (position + tuning.sweepGap) | 0;
    if (!memory.cas(SWEEP_AT, due, soonest)) return false;
    this.parts.trail.clearUp(shield);
    let open = 0;
    this.parts.trail.walk(shield, position - 1, () => {
      open++;
    });
    if (open > tuning.sweepGap) memory.cas(SWEEP_AT, soonest, (position + open) | 0);
    return true;
  }
}

/* Finding and claiming the oldest waiting item: a returned one if there is any, or else the one after CURSOR. */
import { type Address, backOff, loadWord, type Memory, NIL, type Shield, thisOwner, tuning } from '@latchless/core';
import type { Deadlines } from './deadlines.ts';
import { ANY_RETURNED, CURSOR, END_HAZARD, FIRST_BACK_OFF, ITEM, RETURNS, SWEEP_AT, WALK_HAZARD } from './layout.ts';
import type { Leases } from './leases.ts';
import {
  attemptOf,
  claim,
  DROPPED,
  firstTurnOf,
  holderFor,
  isScheduled,
  isWaiting,
  itemBlock,
  numberAfter,
} from './node.ts';
import { FIRST_TURN, isFirstTurn, SUSPECT } from './state.ts';
import type { TakenPart } from './taken-part.ts';
import type { Ticket } from './ticket.ts';
import { MOVED, type UntakenPart } from './untaken-part.ts';

export interface TakerParts {
  readonly untakenPart: UntakenPart;
  readonly takenPart: TakenPart;
  readonly leases: Leases;
  readonly deadlines: Deadlines;
}

export class Taker {
  private readonly memory: Memory;
  private readonly parts: TakerParts;
  private readonly holder: number = holderFor(thisOwner());
  /** The returned items that this taker has leased while RETURNS was `returnsSeen`. No waiting item is older. */
  private retaken: Ticket[] = [];
  private returnsSeen = 0;

  constructor(memory: Memory, parts: TakerParts) {
    this.memory = memory;
    this.parts = parts;
  }

  /** Fills in a blank ticket, or marks it as held back. False if nothing is waiting. */
  take(shield: Shield, ticket: Ticket): boolean {
    const { memory } = this;
    const { untakenPart } = this.parts;
    // RETURNS as the previous round saw it. The queue was empty only if RETURNS was the same before and after CURSOR
    // was found to have no successor. The first value has the flag set, so the first round cannot conclude that.
    let before = ANY_RETURNED;
    for (let round = FIRST_BACK_OFF; ; ) {
      const cursor = shield.protect(END_HAZARD, CURSOR) as Address;
      const node = untakenPart.successor(shield, CURSOR, cursor);
      if (node === MOVED) continue;
      const returns = memory.load(RETURNS);
      if (returns & ANY_RETURNED) {
        if (this.takeReturned(shield, ticket, returns)) return true;
      } else if (node !== NIL) {
        const position = numberAfter(memory, cursor, node);
        if (this.sweepIfDue(shield, position)) continue;
        const turn = firstTurnOf(memory, node);
        if (turn & SUSPECT && this.holdBack(ticket, node, turn)) return true;
        const isLeased = this.lease(shield, ticket, node, turn, position);
        untakenPart.advance(shield, cursor, node);
        if (isLeased) return true;
        backOff(round++);
      } else if (returns === before) return false;
      before = returns;
    }
  }

  /** Claims the untaken items up to position `limit` as DROPPED, and gives their number. */
  dropUntaken(shield: Shield, limit: number): number {
    const { memory } = this;
    const { untakenPart } = this.parts;
    for (let dropped = 0; ; ) {
      const cursor = untakenPart.cursor(shield);
      const node = untakenPart.successor(shield, CURSOR, cursor);
      if (node === MOVED) continue;
      const position = node === NIL ? Infinity : numberAfter(memory, cursor, node);
      if (position > limit) return dropped;
      if (this.sweepIfDue(shield, position)) continue;
      if (claim(memory, node, FIRST_TURN, DROPPED)) dropped++;
      untakenPart.advance(shield, cursor, node);
    }
  }

  /** Leases the oldest returned item. If there is none, it clears ANY_RETURNED (T2 in taken-part.ts). */
  private takeReturned(shield: Shield, ticket: Ticket, returns: number): boolean {
    const { memory } = this;
    const limit = this.parts.untakenPart.cursorPosition(shield);
    const visit = (node: Address, turn: number, position: number): 'stop' | undefined => {
      if (!isWaiting(memory, node, turn)) return undefined;
      // An older item may have been returned after the walk passed it.
      if (memory.load(RETURNS) !== returns || (turn & SUSPECT && this.holdBack(ticket, node, turn))) return 'stop';
      // Harmless if ignored: after a stop with the ticket still blank, `take` searches again.
      return this.lease(shield, ticket, node, turn, position) ? 'stop' : undefined;
    };
    if (this.parts.takenPart.walk(shield, limit, visit, this.resumePoint(shield, returns, limit)) === 'ended') {
      memory.cas(RETURNS, returns, returns & ~ANY_RETURNED);
      this.retaken = [];
    }
    if (ticket.status === 'blank') return false;
    if (ticket.status === 'held') this.retaken.push(ticket);
    return true;
  }

  /** A protected node after which to search, or `NIL`. Without it, taking n returned items would cost n² steps. */
  private resumePoint(shield: Shield, returns: number, limit: number): Address {
    if (returns !== this.returnsSeen) this.retaken = [];
    this.returnsSeen = returns;
    for (let last = this.retaken.at(-1); last !== undefined; last = this.retaken.at(-1)) {
      if (last.status === 'held' && last.position < limit && this.parts.leases.protect(shield, last)) return last.node;
      this.retaken.pop();
    }
    return NIL;
  }

  /** Whether the taker may not have this suspect now. */
  private holdBack(ticket: Ticket, node: Address, turn: number): boolean {
    if (ticket.admitsSuspect() || !isWaiting(this.memory, node, turn)) return false;
    ticket.status = 'held back';
    return true;
  }

  private lease(shield: Shield, ticket: Ticket, node: Address, turn: number, position: number): boolean {
    const { memory } = this;
    // A hazard that the search for this node did not use.
    const hazard = isFirstTurn(turn) ? WALK_HAZARD : END_HAZARD;
    const attempt = isFirstTurn(turn) && !isScheduled(memory, node) ? 1 : attemptOf(memory, node);
    const block = itemBlock(memory, node);
    if (block !== NIL) shield.hold(hazard, block);
    // A claim that succeeds also validates that hazard: the turn was open, so the block had not been retired.
    if (!claim(memory, node, turn, this.holder)) return false;
    ticket.status = 'held';
    ticket.node = node;
    ticket.position = position;
    ticket.turn = turn;
    ticket.attempt = attempt;
    ticket.deadline = this.parts.deadlines.start(node, turn);
    ticket.encoded = loadWord(memory, memory.read(node + ITEM));
    return true;
  }

  /**
   * Unlinks the finished nodes before `position`, if a sweep is due and this thread wins it. That overwrites every
   * hazard, so after true the caller must start again.
   */
  private sweepIfDue(shield: Shield, position: number): boolean {
    return (position & (tuning.sweepCheckEvery - 1)) === 0 && this.sweep(shield, position);
  }

  private sweep(shield: Shield, position: number): boolean {
    const { memory } = this;
    const due = memory.load(SWEEP_AT);
    if (((position - due) | 0) < 0) return false;
    const soonest = (position + tuning.sweepGap) | 0;
    // Harmless as a store, or if ignored: any number of threads may sweep at once, and it only costs time.
    if (!memory.cas(SWEEP_AT, due, soonest)) return false;
    this.parts.takenPart.freeDrained(shield);
    let open = 0;
    this.parts.takenPart.walk(shield, position - 1, () => {
      open++;
    });
    // The next sweep passes these open nodes again, so it waits for as many takes to share that cost.
    // Harmless as a store: at worst it moves the next sweep a little.
    if (open > tuning.sweepGap) memory.cas(SWEEP_AT, soonest, (position + open) | 0);
    return true;
  }
}

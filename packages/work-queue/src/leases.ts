/*
 * Ending leases. A holder finishes or releases its own, and any thread revokes one whose time is up or whose holder has
 * exited. Each of these is one CAS of STATE that expects the lease's turn, so only one of them can succeed.
 */
import { type Address, blockOf, type Memory, NIL, type Region, type Shield } from '@latchless/core';
import type { Deadlines } from './deadlines.ts';
import { ITEM, STATE, WALK_HAZARD } from './layout.ts';
import { attemptOf, holderOf, NOBODY } from './node.ts';
import { writeReason } from './reason.ts';
import type { Signals } from './signals.ts';
import { DONE, EXITED, EXPIRED, failing, nextAttempt, RETURNING, sameAttempt } from './state.ts';
import type { TakenPart } from './taken-part.ts';
import type { Ticket } from './ticket.ts';
import type { UntakenPart } from './untaken-part.ts';

export interface LeaseParts {
  readonly heap: Region['heap'];
  readonly untakenPart: UntakenPart;
  readonly takenPart: TakenPart;
  readonly signals: Signals;
  readonly deadlines: Deadlines | undefined;
  readonly maxAttempts: number;
}

export class Leases {
  private readonly memory: Memory;
  private readonly parts: LeaseParts;

  constructor(memory: Memory, parts: LeaseParts) {
    this.memory = memory;
    this.parts = parts;
  }

  /** Protects the node of a ticket that is held, in `WALK_HAZARD`. False if its time is up. */
  protect(shield: Shield, ticket: Ticket): boolean {
    const { deadlines } = this.parts;
    shield.hold(WALK_HAZARD, ticket.node);
    return deadlines === undefined || deadlines.now() < ticket.deadline;
  }

  /** Marks the item done, and retires its block. False if the lease had ended. */
  finish(shield: Shield, ticket: Ticket): boolean {
    // With no `leaseTime` the node needs no hazard: it lives until the CAS (Q6), and is not accessed after that.
    if (ticket.status === 'held' && this.parts.deadlines === undefined) ticket.status = 'in doubt';
    else if (!this.beginEnding(shield, ticket)) return false;
    const { node, turn } = ticket;
    const block = blockOf(this.memory.read(node + ITEM));
    const finished =
      block === NIL
        ? this.memory.cas(node + STATE, turn, turn | DONE)
        : shield.unlink(node + STATE, turn, turn | DONE, block);
    ticket.status = 'ended';
    if (finished) this.parts.signals.finished(shield);
    return finished;
  }

  /**
   * Returns the item to wait again or, after its last attempt, fails it with `message`. With no `message`, the lease
   * does not count as an attempt. False if the lease had ended.
   */
  release(shield: Shield, ticket: Ticket, message: string | undefined): boolean {
    if (!this.beginEnding(shield, ticket)) return false;
    const { heap, takenPart, maxAttempts } = this.parts;
    const { node, turn } = ticket;
    const next = message === undefined ? sameAttempt(turn) : nextAttempt(turn);
    const isLast = message !== undefined && ticket.attempt >= maxAttempts;
    const state = isLast ? failing(turn, writeReason(shield, heap, node, message)) : next | RETURNING;
    const released = shield.publish(node + STATE, turn, state);
    takenPart.helpEndLease(shield, node);
    ticket.status = 'ended';
    return released;
  }

  /** Ends the leases whose time is up. It walks the list only when there may be one. */
  expire(shield: Shield): void {
    const { deadlines, untakenPart, takenPart } = this.parts;
    if (deadlines === undefined) return;
    const now = deadlines.now();
    if (now < deadlines.nextExpiry) return;
    let due = now + deadlines.leaseTime;
    takenPart.walk(shield, untakenPart.cursorPosition(shield), (node, turn) => {
      if (holderOf(this.memory, node, turn) === NOBODY) return;
      const deadline = deadlines.of(node, turn);
      if (deadline > now) due = Math.min(due, deadline);
      else {
        deadlines.raiseClock(deadline);
        this.revoke(shield, node, turn, EXPIRED);
      }
    });
    deadlines.nextExpiry = due;
  }

  /** Ends the leases of a thread that has exited. */
  revokeAllOf(shield: Shield, holder: number): void {
    const { untakenPart, takenPart } = this.parts;
    // This walk completes a failure that the thread had begun, which must be listed before those of its other leases.
    takenPart.walk(shield, untakenPart.cursorPosition(shield));
    takenPart.walk(shield, untakenPart.cursorPosition(shield), (node, turn) => {
      if (holderOf(this.memory, node, turn) === holder) this.revoke(shield, node, turn, EXITED);
    });
  }

  private revoke(shield: Shield, node: Address, turn: number, cause: number): void {
    const next = nextAttempt(turn);
    const isLast = attemptOf(this.memory, node) >= this.parts.maxAttempts;
    this.memory.cas(node + STATE, turn, isLast ? failing(turn, cause) : next | RETURNING);
    this.parts.takenPart.helpEndLease(shield, node);
  }

  /** Protects the ticket's node, unless the lease is known to have ended. */
  private beginEnding(shield: Shield, ticket: Ticket): boolean {
    const open = (ticket.status === 'held' || this.isStillOpen(shield, ticket)) && this.protect(shield, ticket);
    ticket.status = open ? 'in doubt' : 'ended';
    return open;
  }

  /** For a ticket in doubt, whose node may have been freed: searches the list for its turn. */
  private isStillOpen(shield: Shield, ticket: Ticket): boolean {
    const { untakenPart, takenPart } = this.parts;
    const isTicket = (_: Address, turn: number, position: number): 'stop' | undefined =>
      position === ticket.position && turn === ticket.turn ? 'stop' : undefined;
    return takenPart.walk(shield, untakenPart.cursorPosition(shield), isTicket) === 'stopped';
  }
}

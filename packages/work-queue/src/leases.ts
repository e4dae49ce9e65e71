/*
 * What a holder does with its lease. A lease ends by one CAS of STATE that expects its turn, so of the holder and the
 * threads that revoke it (revoker.ts), only one can succeed.
 */
import { type Address, type Memory, NIL, type Region, type Shield } from '@latchless/core';
import { RUNNING, timeAfter, UNFINISHED } from './deadlines.ts';
import { STATE, WALK_HAZARD } from './layout.ts';
import { itemBlock } from './node.ts';
import { writeReason } from './reason.ts';
import type { Revoker, RevokerParts } from './revoker.ts';
import { delayAfter } from './rules.ts';
import type { Signals } from './signals.ts';
import { DONE, failing, nextAttempt, POSTPONED, RETURNING, sameAttempt } from './state.ts';
import type { Ticket } from './ticket.ts';

export interface LeaseParts extends RevokerParts {
  readonly heap: Region['heap'];
  readonly signals: Signals;
  readonly revoker: Revoker;
}

/** If the lease of a ticket had ended, a method does nothing, and gives false. */
export class Leases {
  private readonly memory: Memory;
  private readonly parts: LeaseParts;

  constructor(memory: Memory, parts: LeaseParts) {
    this.memory = memory;
    this.parts = parts;
  }

  /** Protects the node of a ticket that is held, in `WALK_HAZARD`. False if its time is up. */
  protect(shield: Shield, ticket: Ticket): boolean {
    shield.hold(WALK_HAZARD, ticket.node);
    return this.hasTimeLeft(ticket);
  }

  hasTimeLeft({ deadline }: Ticket): boolean {
    return deadline === Infinity || this.parts.deadlines.now() < deadline;
  }

  /** Marks the item done, and retires its block. */
  finish(shield: Shield, ticket: Ticket): boolean {
    // With no deadline the node needs no hazard: it lives until the CAS (Q6), and is not accessed after that.
    if (ticket.status === 'held' && ticket.deadline === Infinity) ticket.status = 'in doubt';
    else if (!this.begin(shield, ticket)) return false;
    const { node, turn } = ticket;
    const block = itemBlock(this.memory, node);
    const finished =
      block === NIL
        ? this.memory.cas(node + STATE, turn, turn | DONE)
        : shield.unlink(node + STATE, turn, turn | DONE, block);
    ticket.status = 'ended';
    if (finished) this.parts.signals.finished(shield);
    return finished;
  }

  /** Returns the item as if it had not been taken. */
  putBack(shield: Shield, ticket: Ticket): void {
    if (this.begin(shield, ticket)) this.end(shield, ticket, sameAttempt(ticket.turn) | RETURNING);
  }

  /** Lets the item wait again after `delay`, by default that of the rules. After its last attempt it fails. */
  retry(shield: Shield, ticket: Ticket, message: string, delay: number | undefined): boolean {
    const { rules, deadlines, revoker, postponed } = this.parts;
    if (ticket.attempt >= rules.maxAttempts) return this.fail(shield, ticket, message);
    if (!this.begin(shield, ticket)) return false;
    const { node, turn } = ticket;
    const wait = delay ?? delayAfter(rules, ticket.attempt);
    if (wait <= 0) return this.end(shield, ticket, nextAttempt(turn) | RETURNING);
    const isPostponed = revoker.judge(node, turn, timeAfter(deadlines.now(), wait), UNFINISHED);
    if (isPostponed) {
      this.memory.cas(node + STATE, turn, turn | POSTPONED);
      postponed.move(shield, node, turn | POSTPONED);
      const due = postponed.wake(shield, node, deadlines.now());
      if (due < Infinity) revoker.alarm.set(due);
    }
    ticket.status = 'ended';
    return isPostponed;
  }

  fail(shield: Shield, ticket: Ticket, message: string): boolean {
    if (!this.begin(shield, ticket)) return false;
    const { heap, rules } = this.parts;
    // If the lease can be revoked and the item taken again, a later holder may write its own reason meanwhile.
    const isLastHolder = ticket.deadline === Infinity || ticket.attempt >= rules.maxAttempts;
    return this.end(shield, ticket, failing(writeReason(shield, heap, isLastHolder ? ticket.node : NIL, message)));
  }

  /** Makes the lease last `time` from now. */
  extend(shield: Shield, ticket: Ticket, time: number): boolean {
    if (!this.begin(shield, ticket)) return false;
    const { deadlines, revoker } = this.parts;
    const deadline = timeAfter(deadlines.now(), time);
    const isExtended = revoker.judge(ticket.node, ticket.turn, deadline, RUNNING);
    if (isExtended && time < deadlines.leaseTime) revoker.alarm.set(deadline);
    ticket.deadline = deadline;
    ticket.status = isExtended ? 'held' : 'ended';
    return isExtended;
  }

  private end(shield: Shield, ticket: Ticket, state: number): boolean {
    const isEnded = shield.publish(ticket.node + STATE, ticket.turn, state);
    this.parts.takenPart.helpEndLease(shield, ticket.node);
    ticket.status = 'ended';
    return isEnded;
  }

  /** Protects the ticket's node and puts the ticket in doubt, unless the lease is known to have ended. */
  private begin(shield: Shield, ticket: Ticket): boolean {
    const open = (ticket.status === 'held' || this.isStillOpen(shield, ticket)) && this.protect(shield, ticket);
    ticket.status = open ? 'in doubt' : 'ended';
    return open;
  }

  /** For a ticket in doubt, whose node may have been freed: completes what it had begun, and searches for its turn. */
  private isStillOpen(shield: Shield, ticket: Ticket): boolean {
    const { untakenPart, takenPart, deadlines, revoker } = this.parts;
    revoker.review(shield, deadlines.now());
    const isTicket = (_: Address, turn: number, position: number): 'stop' | undefined =>
      position === ticket.position && turn === ticket.turn ? 'stop' : undefined;
    if (takenPart.walk(shield, untakenPart.cursorPosition(shield), isTicket) === 'ended') return false;
    ticket.deadline = deadlines.deadlineOf(ticket.node, ticket.turn);
    if (ticket.deadline !== Infinity) revoker.alarm.set(ticket.deadline);
    return true;
  }
}

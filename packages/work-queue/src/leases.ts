/* Ending leases: by their holders, by the clock, and for threads that have exited. Each is one CAS of STATE from the turn. */
import { type Address, blockOf, type Memory, NIL, type Region, type Shield } from '@latchless/core';
import type { Deadlines } from './deadlines.ts';
import { ITEM, STATE, WALK_HAZARD } from './layout.ts';
import type { Line } from './line.ts';
import { attemptOf, holderOf, NOBODY } from './node.ts';
import { writeReason } from './reason.ts';
import type { Signals } from './signals.ts';
import { DONE, EXITED, EXPIRED, failing, nextAttempt, RETURNING, uncounted } from './state.ts';
import type { Ticket } from './ticket.ts';
import type { Trail } from './trail.ts';

export interface LeaseParts {
  readonly heap: Region['heap'];
  readonly line: Line;
  readonly trail: Trail;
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
    // A lease that cannot run out keeps its node up to the CAS (Q6), and nothing here touches it afterwards.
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

  /** Ends an attempt, with `message` as the reason if it was the last. With none it is no attempt. False if it had ended. */
  release(shield: Shield, ticket: Ticket, message: string | undefined): boolean {
    if (!this.beginEnding(shield, ticket)) return false;
    const { heap, trail, maxAttempts } = this.parts;
    const { node, turn } = ticket;
    const next = message === undefined ? uncounted(turn) : nextAttempt(turn);
    const spent = message !== undefined && ticket.attempt >= maxAttempts;
    const state = spent ? failing(turn, writeReason(shield, heap, node, message)) : next | RETURNING;
    const released = shield.publish(node + STATE, turn, state);
    trail.settle(shield, node);
    ticket.status = 'ended';
    return released;
  }

  /** Ends the leases whose time is up. It walks only when one may be. */
  expire(shield: Shield): void {
    const { deadlines, line, trail } = this.parts;
    if (deadlines === undefined) return;
    const now = deadlines.now();
    if (now < deadlines.due) return;
    let due = now + deadlines.leaseTime;
    trail.walk(shield, line.taken(shield), (node, turn) => {
      if (holderOf(this.memory, node, turn) === NOBODY) return;
      const deadline = deadlines.of(node, turn);
      if (deadline > now) due = Math.min(due, deadline);
      else {
        deadlines.pass(deadline);
        this.revoke(shield, node, turn, EXPIRED);
      }
    });
    deadlines.due = due;
  }

  /** Ends the leases of a thread that has exited. An end that it had begun is completed first, and so fails first. */
  evict(shield: Shield, holder: number): void {
    const { line, trail } = this.parts;
    trail.walk(shield, line.taken(shield));
    trail.walk(shield, line.taken(shield), (node, turn) => {
      if (holderOf(this.memory, node, turn) === holder) this.revoke(shield, node, turn, EXITED);
    });
  }

  private revoke(shield: Shield, node: Address, turn: number, cause: number): void {
    const next = nextAttempt(turn);
    const spent = attemptOf(this.memory, node) >= this.parts.maxAttempts;
    this.memory.cas(node + STATE, turn, spent ? failing(turn, cause) : next | RETURNING);
    this.parts.trail.settle(shield, node);
  }

  /** Protects the ticket's node, unless the lease is known to have ended. */
  private beginEnding(shield: Shield, ticket: Ticket): boolean {
    const open = (ticket.status === 'held' || this.isStillOpen(shield, ticket)) && this.protect(shield, ticket);
    ticket.status = open ? 'in doubt' : 'ended';
    return open;
  }

  private isStillOpen(shield: Shield, ticket: Ticket): boolean {
    const { line, trail } = this.parts;
    const isTicket = (_: Address, turn: number, position: number): 'stop' | undefined =>
      position === ticket.position && turn === ticket.turn ? 'stop' : undefined;
    return trail.walk(shield, line.taken(shield), isTicket) === 'stopped';
  }
}

/*
 * A queue whose items stay where they are until they are finished. Its main list is a Michael-Scott list ("Simple,
 * Fast, and Practical Non-Blocking and Blocking Concurrent Queue Algorithms", 1996) in which taking an item writes the
 * taker's id into its node and unlinks nothing.
 *
 *            taken-part.ts                    CURSOR     untaken-part.ts          TAIL
 *                                               ▼                                  ▼
 *   HEAD ──▶ leased ──▶ done ──▶ returned ──▶ leased ──▶ waiting ──▶ waiting ──▶ waiting ──▶ NIL or CLOSED
 *
 *   node   | holders | DEADLINE | STATE | NEXT | POSITION | ITEM | fields for failures.ts | the start of a reason |
 *
 * An item is pending until it is finished: done, or failed for good. A turn is one chance to lease it, and the thread
 * that claims the turn is its holder. An item whose lease ends unfinished is returned: it waits, in place, for its next
 * turn. Delayed items and the keys of `addOnce` are in the schedule (schedule.ts), which costs one load while unused.
 *
 * Invariants
 *   Q1  A pending item is on the main list or in the schedule, and a failed one on the failure list. It joins the next
 *       before it leaves the last, so no item is lost, wherever a thread stops.
 *   Q2  A turn (state.ts) gets one holder by one CAS, which names the thread, and ends by one CAS of STATE.
 *   Q3  Only adding needs memory: an item can go through all the rest in its node.
 *   Q4  The block of an item is retired by the CAS that makes it DONE or DRAINED, and its node when it is unlinked.
 *       Neither waits for an older item.
 *   Q5  Returned items are taken before untaken ones. So the taken part never has more pending items than there were
 *       leases at one time, whatever the backlog.
 *   Q6  While a lease lasts its node is not retired. Another thread ends it only when its holder has exited, or when
 *       its time is up, which the holder can tell without reading the node (deadlines.ts).
 *
 * Linearization points
 *   add, close     the CAS of the last NEXT
 *   take           the CAS of the holder, though which item is oldest is decided at the load of RETURNS before it
 *   finish         the CAS of STATE
 *   retry, fail    the CAS of STATE to OPEN, POSTPONED or FAILED, by whichever thread
 *   extend         the CAS of DEADLINE
 *   drain          the CAS of LAST_DRAINED; failures that come after the snapshot stay for the next drain
 *   clear          one for each item or delayed batch (clear.ts)
 *
 * Progress: lock-free. Any thread completes what another has begun.
 */
import {
  type Encoded,
  type Memory,
  type MemoryStats,
  NIL,
  OutOfMemoryError,
  Region,
  type Shield,
  tuning,
} from '@latchless/core';
import { clear } from './clear.ts';
import { timeAfter } from './deadlines.ts';
import type { FailureSnapshot } from './failures.ts';
import { ANY_RETURNED, CLOSING, RETURNS } from './layout.ts';
import { holderFor, newBatch } from './node.ts';
import { assemble, type Parts } from './parts.ts';
import type { Rules } from './rules.ts';
import type { Signals } from './signals.ts';
import { NEAR } from './takers.ts';
import type { Ticket } from './ticket.ts';

export type Added = 'added' | 'known' | 'closed';

export class Queue {
  readonly memory: Memory;
  readonly rules: Rules;
  readonly signals: Signals;
  private readonly region: Region;
  private readonly parts: Parts;

  constructor(memory: Memory, rules: Rules) {
    this.memory = memory;
    this.rules = rules;
    this.region = new Region(memory);
    this.parts = assemble(this.region, rules, () => this.isReady());
    this.signals = this.parts.signals;
  }

  /** Adds all of `items` in one step, or none. With a `key`, only if that is not known. */
  add(items: readonly Encoded[], delay = 0, key?: Encoded): Added {
    if (items.length === 0) return this.isClosed() ? 'closed' : 'added';
    for (let tries = 0; ; tries++) {
      try {
        return this.append(items, delay, key);
      } catch (error) {
        if (!(error instanceof OutOfMemoryError)) throw error;
        if (this.isClosed()) return 'closed';
        if (tries > 0 && !this.region.awaitRoom(error, tries - 1)) throw error;
        this.retireFinished();
      }
    }
  }

  forget(key: Encoded): boolean {
    return this.shielded((shield) => this.parts.schedule.forget(shield, key));
  }

  /**
   * Leases the oldest waiting item, or marks the ticket as held back. False if there is none. It fills in the caller's
   * blank ticket, so that the caller can put the item back if a stack overflow throws this out after the claim.
   */
  take(ticket: Ticket): boolean {
    const { revoker, taker, schedule } = this.parts;
    const shield = this.enter();
    try {
      revoker.expire(shield);
      for (;;) {
        const { view } = schedule;
        if (taker.take(shield, ticket)) return true;
        // An unchanged schedule had nothing due when the list was empty.
        if (!schedule.moveDue(shield, 1) && schedule.view === view) return false;
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  finish(ticket: Ticket): boolean {
    if (ticket.status === 'ended') return false;
    const shield = this.enter();
    try {
      return this.parts.leases.finish(shield, ticket);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Returns the item, and the lease does not count as an attempt. */
  putBack(ticket: Ticket): void {
    if (ticket.status !== 'ended') this.afterExpiry((shield) => this.parts.leases.putBack(shield, ticket));
  }

  retry(ticket: Ticket, message: string, delay: number | undefined): boolean {
    return this.withLease(ticket, (shield) => this.parts.leases.retry(shield, ticket, message, delay));
  }

  fail(ticket: Ticket, message: string): boolean {
    return this.withLease(ticket, (shield) => this.parts.leases.fail(shield, ticket, message));
  }

  extend(ticket: Ticket, time: number): boolean {
    return this.withLease(ticket, (shield) => this.parts.leases.extend(shield, ticket, time));
  }

  hasTimeLeft(ticket: Ticket): boolean {
    return this.parts.leases.hasTimeLeft(ticket);
  }

  size(): number {
    return this.afterExpiry((shield) => this.parts.counts.size(shield));
  }

  /** Stops counting once there are more than `enough`. */
  pending(enough: number = Infinity): number {
    return this.afterExpiry((shield) => this.parts.counts.pending(shield, enough));
  }

  oldest(max: number): Encoded[] {
    return this.afterExpiry((shield) => this.parts.counts.oldest(shield, max));
  }

  clear(): number {
    return this.afterExpiry((shield) => clear(shield, this.parts));
  }

  close(): void {
    this.memory.store(CLOSING, 1);
    this.shielded((shield) => this.finishClosing(shield));
  }

  isClosed(): boolean {
    if (this.memory.load(CLOSING) === 0) return false;
    return this.shielded((shield) => this.parts.untakenPart.isClosed(shield));
  }

  /** Whether it is closed with nothing pending, which then stays so. */
  isExhausted(): boolean {
    return this.isClosed() && this.pending(0) === 0;
  }

  /** Copies the failures and drains none. */
  snapshotFailures(): FailureSnapshot {
    for (;;) {
      const snapshot = this.afterExpiry((shield) => this.parts.failures.snapshot(shield));
      if (snapshot !== undefined) return snapshot;
      this.shielded((shield) => this.parts.takenPart.freeDrained(shield));
    }
  }

  /** Drains the failures of a snapshot, unless another thread has drained any. Later calls free their nodes. */
  drainFailures(snapshot: FailureSnapshot): boolean {
    return this.parts.failures.drain(snapshot);
  }

  /** Gives back the leases and the memory of a thread that has exited. */
  recover(dead: number): void {
    this.region.recover(dead);
    this.afterExpiry((shield) => {
      this.parts.schedule.operations.settle(shield);
      this.parts.revoker.revokeAllOf(shield, holderFor(dead));
      this.parts.takenPart.freeDrained(shield);
    });
    this.signals.wakeAll();
  }

  stats(): MemoryStats {
    this.retireFinished();
    return this.region.stats();
  }

  private append(items: readonly Encoded[], delay: number, key: Encoded | undefined): Added {
    const { schedule, untakenPart } = this.parts;
    const shield = this.enter();
    try {
      const isBehindOthers = schedule.moveDue(shield, tuning.movesPerAdd);
      if (isBehindOthers || delay > 0 || key !== undefined) return this.schedule(shield, items, delay, key);
      if (!untakenPart.append(shield, newBatch(shield, items))) return 'closed';
    } finally {
      shield.inUse = false;
      shield.exit();
    }
    this.signals.takers.signalOne();
    return 'added';
  }

  private schedule(shield: Shield, items: readonly Encoded[], delay: number, key: Encoded | undefined): Added {
    const { schedule, deadlines } = this.parts;
    const due = delay > 0 ? timeAfter(deadlines.now(), delay) : undefined;
    const outcome = schedule.add(shield, { build: () => newBatch(shield, items), due, key });
    if (outcome !== 'too late') return outcome;
    // The thread that is closing the queue may have stopped, and later calls must agree with this one.
    this.finishClosing(shield);
    return 'closed';
  }

  private finishClosing(shield: Shield): void {
    this.parts.schedule.operations.fence(shield);
    this.parts.untakenPart.close(shield);
    this.signals.takers.signal();
  }

  private isReady(): boolean {
    const { untakenPart, schedule, deadlines } = this.parts;
    const mayHaveItem = this.afterExpiry((shield) => {
      const { firstDue } = schedule.look(shield);
      if (firstDue !== Infinity && firstDue - deadlines.now() < NEAR) return true;
      return (this.memory.load(RETURNS) & ANY_RETURNED) !== 0 || !untakenPart.isEmpty(shield);
    });
    return mayHaveItem || this.isExhausted();
  }

  /** Retires the nodes of finished items, which otherwise wait for a later take. */
  private retireFinished(): void {
    const { schedule, takenPart, untakenPart } = this.parts;
    this.shielded((shield) => {
      schedule.operations.settle(shield);
      takenPart.freeDrained(shield);
      takenPart.walk(shield, untakenPart.cursorPosition(shield));
    });
  }

  private withLease(ticket: Ticket, operation: (shield: Shield) => boolean): boolean {
    return ticket.status !== 'ended' && this.afterExpiry(operation);
  }

  /** As `shielded`, but first ends the leases that have run out. */
  private afterExpiry<T>(operation: (shield: Shield) => T): T {
    return this.shielded((shield) => {
      this.parts.revoker.expire(shield);
      return operation(shield);
    });
  }

  /** Takes no pin: for calls that may hold large blocks in hazards, or are too rare to gain from one. */
  private shielded<T>(operation: (shield: Shield) => T): T {
    const shield = this.region.enter();
    try {
      shield.unpin();
      return operation(shield);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  private enter(): Shield {
    const shield = this.region.enter();
    // The caller's `try` has not begun, so an overflow in this call must leave the shield abandoned.
    shield.inUse = false;
    this.region.pinIfSmall(NIL);
    shield.inUse = true;
    return shield;
  }
}

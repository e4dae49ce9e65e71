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
 * turn.
 *
 * Invariants
 *   Q1  A pending item is on the main list, and a failed one on the failure list. It joins the second before it leaves
 *       the first, so no item is lost, wherever a thread stops.
 *   Q2  A turn (state.ts) gets one holder by one CAS, which names the thread, and ends by one CAS of STATE.
 *   Q3  Only `add` needs memory: whatever else an item will need is in its node.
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
 *   release        the CAS of STATE to OPEN or FAILED, by whichever thread
 *   drain          the CAS of LAST_DRAINED; failures that come after the snapshot stay for the next drain
 *
 * Progress: lock-free. Any thread completes what another has begun.
 */
import {
  basicTuning,
  type Encoded,
  type Memory,
  type MemoryStats,
  NIL,
  OutOfMemoryError,
  Region,
  type Shield,
  storeWord,
} from '@latchless/core';
import { Counts } from './counts.ts';
import { Deadlines } from './deadlines.ts';
import { type FailureSnapshot, Failures, LEFT_MAIN_LIST } from './failures.ts';
import {
  CLOSING,
  CURSOR,
  DEPARTURE,
  FAILED_HEAD,
  FAILED_TAIL,
  FAILURE_NUMBER,
  HEAD,
  LAST_DRAINED,
  NEXT,
  RETURNS,
  STATE,
  SWEEP_AT,
  TAIL,
} from './layout.ts';
import { Leases } from './leases.ts';
import { holderFor, newNode, numberUnpublished } from './node.ts';
import { reserveForReasons } from './reason.ts';
import { Signals } from './signals.ts';
import { DONE } from './state.ts';
import { TakenPart } from './taken-part.ts';
import { Taker } from './taker.ts';
import type { Ticket } from './ticket.ts';
import { UntakenPart } from './untaken-part.ts';

export interface Rules {
  readonly maxAttempts: number;
  readonly leaseTime: number;
}

/** Gives each list of a new queue its sentinel node, which holds no item. */
export function initialize(memory: Memory): void {
  const region = new Region(memory);
  const start = basicTuning.counterStart;
  reserveForReasons(region.heap);
  const shield = region.enter();
  try {
    const first = newNode(shield, 0);
    memory.write(first + STATE, DONE);
    numberUnpublished(memory, first, start >>> 0);
    const firstFailed = newNode(shield, 0);
    memory.write(firstFailed + DEPARTURE, LEFT_MAIN_LIST);
    for (const at of [HEAD, CURSOR, TAIL]) memory.write(at, first);
    for (const at of [FAILED_HEAD, FAILED_TAIL]) memory.write(at, firstFailed);
    for (const at of [firstFailed + FAILURE_NUMBER, LAST_DRAINED]) memory.write(at, start);
    memory.write(RETURNS, start & ~1);
    memory.write(SWEEP_AT, start + 2);
    shield.disown();
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

export class Queue {
  readonly signals: Signals;
  private readonly memory: Memory;
  private readonly region: Region;
  private readonly untakenPart: UntakenPart;
  private readonly takenPart: TakenPart;
  private readonly failures: Failures;
  private readonly leases: Leases;
  private readonly taker: Taker;
  private readonly counts: Counts;

  constructor(memory: Memory, { maxAttempts, leaseTime }: Rules) {
    const deadlines = leaseTime === Infinity ? undefined : new Deadlines(memory, leaseTime);
    const untakenPart = new UntakenPart(memory);
    const signals = new Signals(memory, untakenPart);
    this.memory = memory;
    this.region = new Region(memory);
    this.untakenPart = untakenPart;
    this.signals = signals;
    this.failures = new Failures(memory);
    const takenPart = new TakenPart(memory, this.failures, signals);
    this.takenPart = takenPart;
    this.leases = new Leases(memory, {
      heap: this.region.heap,
      untakenPart,
      takenPart,
      signals,
      deadlines,
      maxAttempts,
    });
    this.taker = new Taker(memory, { untakenPart, takenPart, leases: this.leases, deadlines });
    this.counts = new Counts(memory, untakenPart, takenPart);
  }

  /** Adds all of `items` in one step, or none. False if the queue is closed. */
  add(items: readonly Encoded[]): boolean {
    if (items.length === 0) return !this.isClosed();
    try {
      return this.append(items);
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
      if (this.isClosed()) return false;
      this.retireFinished();
      return this.append(items);
    }
  }

  /**
   * Leases the oldest waiting item. False if there is none. It fills in the caller's blank ticket, so that the caller
   * can put the item back if a stack overflow throws this out after the claim.
   */
  take(ticket: Ticket): boolean {
    const shield = this.enter();
    try {
      this.leases.expire(shield);
      return this.taker.take(shield, ticket);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  finish(ticket: Ticket): boolean {
    if (ticket.status === 'ended') return false;
    const shield = this.enter();
    try {
      return this.leases.finish(shield, ticket);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Returns or fails the item. With no `message` it is returned, and the lease does not count as an attempt. */
  release(ticket: Ticket, message?: string): boolean {
    return ticket.status !== 'ended' && this.afterExpiry((shield) => this.leases.release(shield, ticket, message));
  }

  size(): number {
    return this.afterExpiry((shield) => this.counts.size(shield));
  }

  /** Stops counting once there are more than `enough`. */
  pending(enough: number = Infinity): number {
    return this.afterExpiry((shield) => this.counts.pending(shield, enough));
  }

  oldest(max: number): Encoded[] {
    return this.afterExpiry((shield) => this.counts.oldest(shield, max));
  }

  close(): void {
    this.memory.store(CLOSING, 1);
    this.shielded((shield) => this.untakenPart.close(shield));
    this.signals.takers.signal();
  }

  isClosed(): boolean {
    if (this.memory.load(CLOSING) === 0) return false;
    return this.shielded((shield) => this.untakenPart.isClosed(shield));
  }

  /** Whether it is closed with nothing pending, which then stays so. */
  isExhausted(): boolean {
    return this.isClosed() && this.pending(0) === 0;
  }

  /** Copies the failures and drains none. */
  snapshotFailures(): FailureSnapshot {
    for (;;) {
      const snapshot = this.afterExpiry((shield) => this.failures.snapshot(shield));
      if (snapshot !== undefined) return snapshot;
      this.shielded((shield) => this.takenPart.freeDrained(shield));
    }
  }

  /** Drains the failures of a snapshot, unless another thread has drained any. Later calls free their nodes. */
  drainFailures(snapshot: FailureSnapshot): boolean {
    return this.failures.drain(snapshot);
  }

  /** Gives back the leases and the memory of a thread that has exited. */
  recover(dead: number): void {
    this.region.recover(dead);
    this.afterExpiry((shield) => {
      this.leases.revokeAllOf(shield, holderFor(dead));
      this.takenPart.freeDrained(shield);
    });
    this.signals.wakeAll();
  }

  stats(): MemoryStats {
    this.retireFinished();
    return this.region.stats();
  }

  private append(items: readonly Encoded[]): boolean {
    const shield = this.enter();
    try {
      const first = newNode(shield, storeWord(shield, items[0] as Encoded));
      let last = first;
      for (let i = 1; i < items.length; i++) {
        const node = newNode(shield, storeWord(shield, items[i] as Encoded));
        this.memory.write(last + NEXT, node);
        last = node;
      }
      if (!this.untakenPart.append(shield, first, last, items.length)) return false;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
    this.signals.takers.signal();
    return true;
  }

  /** Retires the nodes of finished items, which otherwise wait for a later take. */
  private retireFinished(): void {
    this.shielded((shield) => {
      this.takenPart.freeDrained(shield);
      this.takenPart.walk(shield, this.untakenPart.cursorPosition(shield));
    });
  }

  /** As `shielded`, but first ends the leases that have run out. */
  private afterExpiry<T>(operation: (shield: Shield) => T): T {
    return this.shielded((shield) => {
      this.leases.expire(shield);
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

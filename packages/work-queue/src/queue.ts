/*
 * A queue whose items stay where they are until they are finished. It is a Michael-Scott list ("Simple, Fast, and
 * Practical Non-Blocking and Blocking Concurrent Queue Algorithms", 1996) in which taking an item writes the taker's
 * name into its node and unlinks nothing.
 *
 *            the trail (trail.ts)                 CURSOR        untaken (line.ts)      TAIL
 *                                                   ▼                                   ▼
 *   HEAD ──▶ leased ──▶ done ──▶ returned ──▶     leased ──▶ waiting ──▶ waiting ──▶ waiting ──▶ NIL or CLOSED
 *
 *   node   | holders | DEADLINE | STATE | NEXT | POSITION | ITEM | links for failures.ts | room for a reason |
 *
 * Invariants
 *   Q1  A pending item is on the line, and a failed one on the list of failures. No step takes it off one before it is
 *       on the other, so wherever a thread stops, it has no item to itself.
 *   Q2  A turn (state.ts) gets one holder by one CAS, which names the thread, and ends by one CAS of STATE.
 *   Q3  Only `add` needs memory: whatever else an item will need is in its node.
 *   Q4  The block of an item is retired by the CAS that makes it DONE or DRAINED, and its node when it is unlinked.
 *       Neither waits for an older item.
 *   Q5  Returned items are taken before untaken ones. So the trail never has more open nodes than there were leases at
 *       one time, whatever the backlog.
 *   Q6  While a lease lasts its node is not retired. Another thread ends it only when its holder has exited, or when its
 *       time is up, which the holder can tell without the node (deadlines.ts).
 *
 * Linearization points
 *   add, close     the CAS of the last NEXT
 *   take           the CAS of the holder, though which item is oldest is decided at the load of RETURNS before it
 *   finish         the CAS of STATE
 *   release        the CAS of STATE to OPEN or FAILED, by whichever thread
 *   drain          the CAS of DRAINED_RANK; failures that come after the sighting stay for the next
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
  storeWord,
  tuning,
} from '@latchless/core';
import { Census } from './census.ts';
import { Deadlines } from './deadlines.ts';
import { Failures, OFF_LINE, type Sighting } from './failures.ts';
import {
  CLOSING,
  CURSOR,
  DRAINED_RANK,
  FAILED_HEAD,
  FAILED_TAIL,
  FATE,
  HEAD,
  NEXT,
  RANK,
  RETURNS,
  STATE,
  SWEEP_AT,
  TAIL,
} from './layout.ts';
import { Leases } from './leases.ts';
import { Line } from './line.ts';
import { holderFor, newNode, numberUnpublished } from './node.ts';
import { reserveForReasons } from './reason.ts';
import { Signals } from './signals.ts';
import { DONE } from './state.ts';
import { Taker } from './taker.ts';
import type { Ticket } from './ticket.ts';
import { Trail } from './trail.ts';

export interface Rules {
  readonly maxAttempts: number;
  readonly leaseTime: number;
}

/** Gives each list of a new queue its first node, which holds no item. */
export function initialize(memory: Memory): void {
  const region = new Region(memory);
  const start = tuning.counterStart;
  reserveForReasons(region.heap);
  const shield = region.enter();
  try {
    const first = newNode(shield, 0);
    memory.write(first + STATE, DONE);
    numberUnpublished(memory, first, start >>> 0);
    const firstFailed = newNode(shield, 0);
    memory.write(firstFailed + FATE, OFF_LINE);
    for (const at of [HEAD, CURSOR, TAIL]) memory.write(at, first);
    for (const at of [FAILED_HEAD, FAILED_TAIL]) memory.write(at, firstFailed);
    for (const at of [firstFailed + RANK, DRAINED_RANK]) memory.write(at, start);
    memory.write(RETURNS, start & ~1);
    memory.write(SWEEP_AT, start + 2);
    shield.disown();
  } finally {
    shield.exit();
  }
}

export class Queue {
  readonly signals: Signals;
  private readonly memory: Memory;
  private readonly region: Region;
  private readonly line: Line;
  private readonly trail: Trail;
  private readonly failures: Failures;
  private readonly leases: Leases;
  private readonly taker: Taker;
  private readonly census: Census;

  constructor(memory: Memory, { maxAttempts, leaseTime }: Rules) {
    const deadlines = leaseTime === Infinity ? undefined : new Deadlines(memory, leaseTime);
    const line = new Line(memory);
    const signals = new Signals(memory, line);
    this.memory = memory;
    this.region = new Region(memory);
    this.line = line;
    this.signals = signals;
    this.failures = new Failures(memory);
    const trail = new Trail(memory, this.failures, signals);
    this.trail = trail;
    this.leases = new Leases(memory, { heap: this.region.heap, line, trail, signals, deadlines, maxAttempts });
    this.taker = new Taker(memory, { line, trail, leases: this.leases, deadlines });
    this.census = new Census(memory, line, trail);
  }

  /** Adds all of `encodedValues` in one step, or none. False if the queue is closed. */
  add(encodedValues: readonly Encoded[]): boolean {
    if (encodedValues.length === 0) return !this.isClosed();
    try {
      return this.append(encodedValues);
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
      if (this.isClosed()) return false;
      this.tidy();
      return this.append(encodedValues);
    }
  }

  /** Fills in a blank ticket. False if nothing is waiting. If it throws, the ticket may be held all the same. */
  take(ticket: Ticket): boolean {
    const shield = this.enter();
    try {
      this.leases.expire(shield);
      return this.taker.take(shield, ticket);
    } finally {
      shield.exit();
    }
  }

  finish(ticket: Ticket): boolean {
    if (ticket.status === 'ended') return false;
    const shield = this.enter();
    try {
      return this.leases.finish(shield, ticket);
    } finally {
      shield.exit();
    }
  }

  /** With no `message`, it puts the item back, and the lease was no attempt. */
  release(ticket: Ticket, message?: string): boolean {
    return ticket.status !== 'ended' && this.upToDate((shield) => this.leases.release(shield, ticket, message));
  }

  size(): number {
    return this.upToDate((shield) => this.census.size(shield));
  }

  /** Stops counting once there are more than `enough`. */
  pending(enough: number = Infinity): number {
    return this.upToDate((shield) => this.census.pending(shield, enough));
  }

  oldest(max: number): Encoded[] {
    return this.upToDate((shield) => this.census.oldest(shield, max));
  }

  close(): void {
    this.memory.store(CLOSING, 1);
    this.shielded((shield) => this.line.close(shield));
    this.signals.takers.signal();
  }

  isClosed(): boolean {
    if (this.memory.load(CLOSING) === 0) return false;
    this.shielded((shield) => this.line.tail(shield));
    return this.line.ended;
  }

  /** Whether it is closed with nothing pending, which then stays so. */
  isExhausted(): boolean {
    return this.isClosed() && this.pending(0) === 0;
  }

  /** Reads the failures and takes none. */
  sightFailures(): Sighting {
    for (;;) {
      const sighting = this.upToDate((shield) => this.failures.sight(shield));
      if (sighting !== undefined) return sighting;
      this.shielded((shield) => this.trail.clearUp(shield));
    }
  }

  /** Takes what was sighted, unless another thread has taken any of it. It leaves the freeing to later calls. */
  drainFailures(sighting: Sighting): boolean {
    return this.failures.drain(sighting);
  }

  /** Gives back the leases and the memory of a thread that has exited. */
  recover(dead: number): void {
    this.region.recover(dead);
    this.upToDate((shield) => {
      this.leases.evict(shield, holderFor(dead));
      this.trail.clearUp(shield);
      // It may have died between a change and the signal of it.
      this.signals.finished(shield);
    });
    this.signals.takers.signal();
  }

  stats(): MemoryStats {
    this.tidy();
    return this.region.stats();
  }

  private append(encodedValues: readonly Encoded[]): boolean {
    const shield = this.enter();
    try {
      const first = newNode(shield, storeWord(shield, encodedValues[0] as Encoded));
      let last = first;
      for (let i = 1; i < encodedValues.length; i++) {
        const node = newNode(shield, storeWord(shield, encodedValues[i] as Encoded));
        this.memory.write(last + NEXT, node);
        last = node;
      }
      if (!this.line.append(shield, first, last, encodedValues.length)) return false;
    } finally {
      shield.exit();
    }
    this.signals.takers.signal();
    return true;
  }

  /** Retires the nodes of finished items, which otherwise wait for a later take. */
  private tidy(): void {
    this.shielded((shield) => {
      this.trail.clearUp(shield);
      this.trail.walk(shield, this.line.taken(shield));
    });
  }

  /** As `shielded`, once the leases that have run out are ended. */
  private upToDate<T>(operation: (shield: Shield) => T): T {
    return this.shielded((shield) => {
      this.leases.expire(shield);
      return operation(shield);
    });
  }

  /** For the calls that may hold large blocks in hazards, or are too rare to gain from a pin. */
  private shielded<T>(operation: (shield: Shield) => T): T {
    const shield = this.region.enter();
    try {
      shield.unpin();
      return operation(shield);
    } finally {
      shield.exit();
    }
  }

  private enter(): Shield {
    const shield = this.region.enter();
    this.region.pinIfSmall(NIL);
    return shield;
  }
}

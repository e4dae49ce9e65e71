/*
 * A barrier whose whole state is one immutable block (state.ts), which each change replaces by a CAS.
 *
 *   STATE ──▶ | ROUND (a double) | BROKEN | LENGTH | record | record | … |       NIL until the first change
 *
 *   record    | ROUND (a double) | OWNER | STATUS | COUNT |                      one thread's waits in one round
 *
 * A count in one word would do for arriving. It could not say which threads are parties, nor tell a thread that wakes
 * late whether its round was released or broken, after other rounds, aborts and resets.
 *
 * Invariants
 *   B1  Fewer than `parties` waits are WAITING. The CAS that would add the last ends the round: its caller leads.
 *   B2  A broken wait keeps its record until its thread has left or been recovered. So a wait that has no record was
 *       released, and nothing that happens later changes that.
 *   B3  The number of records grows with the threads, and not with the rounds or the parties.
 *
 * Linearization points: the CAS of STATE, or its load if nothing changes.
 *
 * Progress: lock-free, but for the wait itself.
 */
import {
  type Address,
  BODY,
  backOff,
  basicTuning,
  EventCount,
  LINE,
  type Memory,
  NIL,
  Region,
  ROOT,
  type Shield,
  thisOwner,
} from '@latchless/core';
import {
  arrive,
  type BarrierState,
  breakBarrier,
  INTACT,
  leave,
  removeDead,
  reset,
  statusOf,
  type WaitRecord,
} from './state.ts';

const STATE = ROOT;
const EVENTS = ROOT + LINE;

const ROUND = BODY;
const BROKEN = BODY + 2;
const LENGTH = BODY + 3;
const RECORDS = BODY + 4;

const OWNER = 2;
const STATUS = 3;
const COUNT = 4;
const RECORD_WORDS = 5;

/** What came of arriving: the barrier is broken, the caller came last and so is the leader, or it has to wait. */
export type Arrival =
  | { readonly outcome: 'broken'; readonly cause: number }
  | { readonly outcome: 'led' }
  | { readonly outcome: 'waiting'; readonly round: number };

export class Barrier {
  readonly region: Region;
  readonly events: EventCount;
  private readonly memory: Memory;
  private readonly owner: number = thisOwner();

  constructor(memory: Memory) {
    this.memory = memory;
    this.region = new Region(memory);
    this.events = new EventCount(memory, EVENTS, false);
  }

  arrive(parties: number): Arrival {
    const [before, after] = this.change((state) => arrive(state, this.owner, parties));
    if (before.broken !== INTACT) return { outcome: 'broken', cause: before.broken };
    return after.round === before.round ? { outcome: 'waiting', round: before.round } : { outcome: 'led' };
  }

  isOver(round: number): boolean {
    const shield = this.region.enter();
    try {
      return this.memory.readDouble(shield.protect(0, STATE) + ROUND) !== round;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Ends a wait that arrived in `round`, and gives its status. `WAITING` means that it has withdrawn in time. */
  leave(round: number): number {
    const [before] = this.change((state) => leave(state, this.owner, round));
    return statusOf(before, this.owner, round);
  }

  breakBarrier(cause: number): void {
    this.change((state) => breakBarrier(state, cause));
  }

  reset(): void {
    this.change(reset);
  }

  snapshot(): BarrierState {
    return this.change((state) => state)[0];
  }

  recover(dead: number): void {
    this.region.recover(dead);
    this.change((state) => removeDead(state, dead));
    // The thread may have died after it ended a round, and before it woke the waiters.
    // Harmless if swapped: `signal` notifies by itself, and the `notify` below is for threads that were asleep already.
    this.events.signal();
    // It may even have died inside `signal`, after it cleared the flag that makes the one above notify.
    this.memory.notify(EVENTS);
  }

  /** Replaces the state by `step` of it, retrying after a lost race, and wakes the waiters if that ends the round. */
  private change(step: (state: BarrierState) => BarrierState): [before: BarrierState, after: BarrierState] {
    const shield = this.region.enter();
    try {
      for (let retries = 0; ; backOff(retries++)) {
        const block = shield.protect(0, STATE) as Address;
        const before = this.read(block);
        const after = step(before);
        if (after === before || shield.publish(STATE, block, this.write(shield, after), block)) {
          if (after.round !== before.round) this.events.signal();
          return [before, after];
        }
        shield.discard();
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  private read(block: Address): BarrierState {
    const { memory } = this;
    if (block === NIL) return { round: basicTuning.counterStart, broken: INTACT, records: [] };
    const records: WaitRecord[] = [];
    for (let at = block + RECORDS, left = memory.read(block + LENGTH); left > 0; at += RECORD_WORDS, left--) {
      records.push({
        owner: memory.read(at + OWNER),
        round: memory.readDouble(at),
        status: memory.read(at + STATUS),
        count: memory.read(at + COUNT),
      });
    }
    return { round: memory.readDouble(block + ROUND), broken: memory.read(block + BROKEN), records };
  }

  private write(shield: Shield, { round, broken, records }: BarrierState): Address {
    const { memory } = this;
    const block = shield.allocate(RECORDS - BODY + records.length * RECORD_WORDS);
    memory.writeDouble(block + ROUND, round);
    memory.write(block + BROKEN, broken);
    memory.write(block + LENGTH, records.length);
    let at = block + RECORDS;
    for (const record of records) {
      memory.writeDouble(at, record.round);
      memory.write(at + OWNER, record.owner);
      memory.write(at + STATUS, record.status);
      memory.write(at + COUNT, record.count);
      at += RECORD_WORDS;
    }
    return block;
  }
}

/*
 * The readers of a read-write lock. Each thread takes a reader record (layout.ts) for as long as it reads, much as it
 * would a hazard record. So readers write no word in common, and recovery can tell which holds were a dead thread's.
 *
 * Invariants
 *   D1  A reader takes a record and then loads the state. A writer claims the state and then loads every record. So
 *       one of them sees the other, as in Dekker's algorithm, and the reader gives way.
 *   D2  While another thread has a claim, a reader may only add holds to a record that it had before the claim. So no
 *       hold appears in a record that the writer has already seen free.
 *   D3  The buffer covers a record before EXTRA_RECORDS counts it, and that counts it before anybody takes it. Neither
 *       shrinks. A record is added only by a thread that has none and saw none free.
 */
import { type Memory, OutOfMemoryError } from '@latchless/core';
import { EXTRA_RECORDS, FIRST_RECORD, NESTED, OWNER, RECORD_WORDS } from './layout.ts';
import { type LockState, type Mode, NORMAL_MODE, requestWakeUp, TRY_MODE } from './state.ts';

/** Address space only, for a quarter of a million threads that read at once. */
export const READ_WRITE_BYTES = 0x1000000;

export class Readers {
  private readonly state: LockState;
  private readonly memory: Memory;
  private last: number = FIRST_RECORD;

  constructor(state: LockState) {
    this.state = state;
    this.memory = state.memory;
  }

  /** Adds one more hold of `me`, and gives its record. The caller must then check the state. */
  enter(me: number): number {
    const { memory } = this;
    for (let record = this.last; ; record = this.find(me) || this.find(0) || this.append()) {
      const found = memory.compareExchange(record, 0, me);
      if (found !== 0 && (found & OWNER) !== me) continue;
      if (found !== 0) this.nest(record);
      this.last = record;
      return record;
    }
  }

  /** Adds a hold to a record that the thread has. */
  nest(record: number): void {
    this.memory.write(record + NESTED, this.memory.read(record + NESTED) + 1);
  }

  leave(record: number): void {
    const nested = this.memory.read(record + NESTED);
    if (nested === 0) this.state.wake(this.memory.exchange(record, 0));
    else this.memory.write(record + NESTED, nested - 1);
  }

  /** The first record of `owner`, or with 0 the first free one. Gives 0 if there is none. */
  find(owner: number): number {
    for (let record = FIRST_RECORD, end = this.end(); record < end; record += RECORD_WORDS) {
      if ((this.memory.load(record) & OWNER) === owner) return record;
    }
    return 0;
  }

  /** Whether every record was seen free. If not, and the writer will wait, asks the first reader found to wake it. */
  allLeft(mode: Mode): boolean {
    for (let record = FIRST_RECORD, end = this.end(); record < end; record += RECORD_WORDS) {
      for (let word = this.memory.load(record); word !== 0; word = this.memory.load(record)) {
        if (requestWakeUp(this.memory, record, word, mode === TRY_MODE ? TRY_MODE : NORMAL_MODE)) return false;
      }
    }
    return true;
  }

  /** Frees the records of a thread that has exited. The caller wakes the waiters. */
  releaseDead(dead: number): void {
    for (let record = this.find(dead); record !== 0; record = this.find(dead)) {
      this.memory.write(record + NESTED, 0);
      this.memory.store(record, 0);
    }
  }

  /** The address after the last record. */
  private end(): number {
    return FIRST_RECORD + (this.memory.load(EXTRA_RECORDS) + 1) * RECORD_WORDS;
  }

  /** Adds a record, or finds that another thread has just done so. Anybody may take it first. */
  private append(): number {
    const { memory } = this;
    const count = memory.load(EXTRA_RECORDS);
    const record = FIRST_RECORD + (count + 1) * RECORD_WORDS;
    if (record >= memory.size() && !memory.grow(2 * record)) {
      throw new OutOfMemoryError('No room for the read hold of one more thread');
    }
    memory.cas(EXTRA_RECORDS, count, count + 1);
    return record;
  }
}

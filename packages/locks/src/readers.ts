/*
 * The readers of a read-write lock, each thread in a slot that it takes for as long as it reads (layout.ts). Readers
 * write no word in common, and a watcher can tell whose hold is whose.
 *
 * Invariants
 *   D1  A reader takes a slot and then loads the state. A writer claims the state and then loads every slot. So one of
 *       them sees the other, as in Dekker's algorithm, and the reader gives way.
 *   D2  A thread that enters past another's claim adds to a slot that it has had since before the claim, so no hold
 *       moves behind the writer's back.
 *   D3  The buffer covers a slot before SLOTS counts it, and SLOTS counts it before anybody takes it. Neither shrinks.
 *       A slot is added only by a thread that has none and saw none free.
 */
import { type Memory, OutOfMemoryError } from '@latchless/core';
import { FIRST_SLOT, NESTED, OWNER, SLOT_WORDS, SLOTS } from './layout.ts';
import { type LockState, type Manner, PATIENT, TRYING } from './state.ts';

/** Address space only, for a quarter of a million threads that read at once. */
export const READ_WRITE_BYTES = 0x1000000;

export class Readers {
  private readonly state: LockState;
  private readonly memory: Memory;
  private last: number = FIRST_SLOT;

  constructor(state: LockState) {
    this.state = state;
    this.memory = state.memory;
  }

  /** Records one more hold of `me`, and gives its slot. The caller must then check the state. */
  enter(me: number): number {
    const { memory } = this;
    for (let slot = this.last; ; slot = this.find(me) || this.find(0) || this.append()) {
      const found = memory.compareExchange(slot, 0, me);
      if (found !== 0 && (found & OWNER) !== me) continue;
      if (found !== 0) this.nest(slot);
      this.last = slot;
      return slot;
    }
  }

  /** Adds a hold to a slot that the thread has. */
  nest(slot: number): void {
    this.memory.write(slot + NESTED, this.memory.read(slot + NESTED) + 1);
  }

  leave(slot: number): void {
    const nested = this.memory.read(slot + NESTED);
    if (nested === 0) this.state.wake(this.memory.exchange(slot, 0));
    else this.memory.write(slot + NESTED, nested - 1);
  }

  /** The first slot of `owner`, or with 0 the first free one. Gives 0 if there is none. */
  find(owner: number): number {
    for (let slot = FIRST_SLOT, end = this.end(); slot < end; slot += SLOT_WORDS) {
      if ((this.memory.load(slot) & OWNER) === owner) return slot;
    }
    return 0;
  }

  /** Whether every slot was seen free. If not, and the writer will wait, the first reader will wake it. */
  drained(manner: Manner): boolean {
    for (let slot = FIRST_SLOT, end = this.end(); slot < end; slot += SLOT_WORDS) {
      for (let word = this.memory.load(slot); word !== 0; word = this.memory.load(slot)) {
        if (this.state.queue(slot, word, manner === TRYING ? TRYING : PATIENT)) return false;
      }
    }
    return true;
  }

  /** Frees the slots of a thread that has exited. The caller wakes the waiters. */
  evict(dead: number): void {
    for (let slot = this.find(dead); slot !== 0; slot = this.find(dead)) {
      this.memory.write(slot + NESTED, 0);
      this.memory.store(slot, 0);
    }
  }

  /** The first slot always counts, so SLOTS is the number of further ones. */
  private end(): number {
    return FIRST_SLOT + (this.memory.load(SLOTS) + 1) * SLOT_WORDS;
  }

  private append(): number {
    const { memory } = this;
    const count = memory.load(SLOTS);
    const slot = FIRST_SLOT + (count + 1) * SLOT_WORDS;
    if (slot >= memory.size() && !memory.grow(2 * slot)) {
      throw new OutOfMemoryError('No room for the read hold of one more thread');
    }
    memory.cas(SLOTS, count, count + 1);
    return slot;
  }
}

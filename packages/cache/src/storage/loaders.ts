/*
 * Which threads are running loads. A load names its thread and that thread's record here. Recovery frees the record,
 * which abandons all of a dead thread's loads in one step, without looking for them.
 *
 *   record   | length, link | NEXT | OWNER, or 0 | LOADS |        the first is in the root
 *
 * Invariant
 *   L1  A thread has its record from before its load enters the table until after the load has left it.
 *
 * LOADS is plain, for whoever owns the record. Records are used again and never freed, so there are about as many as
 * the most threads that have loaded at once.
 */
import { BODY, type Memory, NIL, type Shield } from '@latchless/core';
import { FIRST_LOADER } from '../layout.ts';
import type { Load } from './entry.ts';

const NEXT = BODY;
const OWNER = BODY + 1;
const LOADS = BODY + 2;
export const LOADER_WORDS = 3;

export class Loaders {
  private readonly memory: Memory;
  private readonly owner: number;

  constructor(memory: Memory, owner: number) {
    this.memory = memory;
    this.owner = owner;
  }

  /** Counts a load of this thread, and gives its record; or `NIL` if there is no room for one. */
  enter(shield: Shield): number {
    const { memory, owner } = this;
    for (
      let record = FIRST_LOADER;
      record !== NIL;
      record = memory.load(record + NEXT) || this.append(shield, record)
    ) {
      const found = memory.load(record + OWNER);
      if (found !== owner && (found !== 0 || !memory.cas(record + OWNER, 0, owner))) continue;
      memory.write(record + LOADS, found === owner ? memory.read(record + LOADS) + 1 : 1);
      return record;
    }
    return NIL;
  }

  /** Undoes `enter`. */
  leave(record: number): void {
    const { memory } = this;
    const loads = memory.read(record + LOADS) - 1;
    memory.write(record + LOADS, loads);
    if (loads === 0) memory.store(record + OWNER, 0);
  }

  /** Whether a load that is in the table will never be ended by its thread. */
  hasAbandoned(load: Load): boolean {
    return this.memory.load(load.loader + OWNER) !== load.owner;
  }

  /** Abandons the loads of a thread that has exited. */
  recover(dead: number): void {
    const { memory } = this;
    for (let record = FIRST_LOADER; record !== NIL; record = memory.load(record + NEXT)) {
      // Harmless if not retried: it fails only if the record is not the dead thread's.
      memory.cas(record + OWNER, dead, 0);
    }
  }

  /** Gives `last` a successor, unless another thread has or there is no room, and gives that. */
  private append(shield: Shield, last: number): number {
    const record = shield.tryAllocate(LOADER_WORDS);
    if (record !== NIL) {
      this.memory.clear(record + BODY, LOADER_WORDS);
      if (!shield.publish(last + NEXT, NIL, record)) shield.free(record);
    }
    return this.memory.load(last + NEXT);
  }
}

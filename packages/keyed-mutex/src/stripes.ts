/*
 * The words that waiters sleep on. They cannot sleep on a key's entry, which may be freed meanwhile, so the keys are
 * spread over a fixed array by their hashes, as Linux does with futexes. Keys that share a stripe only wake each other's
 * waiters for nothing.
 *
 *   block   | length, link | event count, gate | event count, gate | … |
 */
import { BODY, type Memory, NIL, type Region } from '@latchless/core';
import { GATE, openGate } from '@latchless/locks/parts';
import { STRIPES } from './layout.ts';

const STRIPE_WORDS = GATE + 1;
const MOST_STRIPES = 1024;
/** A small region has one stripe for this many bytes, in which only a few keys can be held. */
const BYTES_PER_STRIPE = 512;

export class Stripes {
  private readonly memory: Memory;
  private readonly first: number;
  /** A power of two. */
  private readonly count: number;

  constructor(region: Region, isNew: boolean) {
    this.memory = region.memory;
    this.count = Math.min(MOST_STRIPES, 1 << (31 - Math.clz32(region.maxBytes / BYTES_PER_STRIPE)));
    if (isNew) this.allocate(region);
    this.first = this.memory.read(STRIPES) + BODY;
  }

  /** The position of the event count of a key. */
  eventsOf(hash: number): number {
    return this.first + STRIPE_WORDS * (hash & (this.count - 1));
  }

  /** Wakes every waiter, which makes up for any wake-up that was owed. */
  wakeAll(): void {
    const { memory } = this;
    for (let stripe = 0; stripe < this.count; stripe++) {
      const events = this.eventsOf(stripe);
      // Nobody has ever waited here.
      if (memory.load(events) === 0) continue;
      memory.add(events, 2);
      // Harmless if swapped: a waiter that comes from the gate makes an attempt before it sleeps.
      memory.notify(events);
      openGate(memory, events);
    }
  }

  private allocate(region: Region): void {
    const shield = region.enter();
    try {
      const block = shield.allocate(STRIPE_WORDS * this.count);
      // Harmless if swapped: no other thread has the buffer yet.
      this.memory.clear(block + BODY, STRIPE_WORDS * this.count);
      // Harmless as a store: the same.
      shield.publish(STRIPES, NIL, block);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }
}

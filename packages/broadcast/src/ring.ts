/*
 * A ring that publishers overwrite, and in which each reader keeps its position to itself, as in Aeron's broadcast
 * buffer and Tokio's broadcast channel. Here a slot holds the address of an immutable message. So one CAS publishes a
 * message of any size, from any number of threads, and no reader can see half of one. Reading is in reader.ts.
 *
 *   SLOTS ──▶ | slot 0 | slot 1 | … |        message n lies in slot n mod capacity
 *                 │
 *                 └──▶ | NUMBER (a double) | VALUE … |        or NIL, in the first lap
 *
 * The end is the number that the next message will get. No shared word holds it: an instance remembers a lower bound,
 * and searches from there. Numbers have 53 bits, which last 28 years at ten million messages a second.
 *
 * Invariants
 *   B1  Message n is published only by a thread that has seen n - 1 published, with a CAS that replaces message
 *       n - capacity and retires it. So the published messages have no gaps, and the last `capacity` are kept.
 *   B2  Hence n has been published exactly if its slot holds n or a later message. The slot of the end holds the oldest
 *       message that is kept, or NIL.
 *   B3  A thread protects a message before it reads it or replaces it, so its address cannot come back meanwhile.
 *   B4  `close` sets CLOSED in the slot of the end, the word with which a later publisher would have to publish. The
 *       message in that slot stays, and no slot changes again.
 *
 * Linearization points
 *   publish, close       the CAS on the slot of the end; if closed already, the load that found CLOSED there
 *   isClosed, positionOf the load that found the end
 *   latest               that load; or, if the message has been overwritten since, the CAS of the one that it gives
 *
 * Progress: lock-free, since a loop repeats only when another thread has published or closed.
 *
 * Recovery needs no code here. Readers write nothing but their hazard, and a publisher's one CAS is journalled.
 */
import {
  type Address,
  allocateEncoded,
  BODY,
  backOff,
  blockOf,
  blockWords,
  type Encoded,
  EventCount,
  LINE,
  MARK,
  type Memory,
  NIL,
  Region,
  ROOT,
  readEncoded,
  type Shield,
  type Word,
} from '@latchless/core';
import { Sleepers } from './sleepers.ts';

/** The words of the root: the address of the block of slots, which never changes, and where readers sleep. */
const SLOTS = ROOT;
const EVENTS = ROOT + LINE;

/** The words of a message. */
const NUMBER = BODY;
const VALUE = BODY + 2;

/** A bit of a slot. */
export const CLOSED = MARK;

/** Gives new memory its slots. */
export function initialize(memory: Memory, capacity: number): void {
  const region = new Region(memory);
  const shield = region.enter();
  try {
    const slots = blockWords(capacity) > region.heap.largest ? NIL : shield.tryAllocate(capacity);
    if (slots === NIL) {
      throw new RangeError(
        `A capacity of ${capacity} does not fit in maxBytes (${region.maxBytes}): lower it or raise maxBytes`,
      );
    }
    memory.clear(slots + BODY, capacity);
    shield.publish(SLOTS, NIL, slots);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

export class Ring {
  readonly capacity: number;
  readonly region: Region;
  readonly sleepers: Sleepers;
  private readonly memory: Memory;
  private readonly events: EventCount;
  private readonly slots: number;
  /** The number of the first message ever. */
  private readonly first: number;
  /** Every message before this one has been published. */
  private end: number;

  constructor(memory: Memory, capacity: number, first: number) {
    this.capacity = capacity;
    this.region = new Region(memory);
    this.memory = memory;
    this.events = new EventCount(memory, EVENTS, false);
    this.sleepers = new Sleepers(this.events);
    this.slots = memory.load(SLOTS) + BODY;
    this.first = first;
    this.end = first;
  }

  /** False if the ring is closed. Throws `OutOfMemoryError` with nothing changed. */
  publish(encoded: Encoded): boolean {
    for (let tries = 0; ; tries++) {
      try {
        if (!this.append(encoded)) return false;
        break;
      } catch (error) {
        if (!this.region.awaitRoom(error, tries)) throw error;
      }
    }
    this.events.signal();
    return true;
  }

  close(): void {
    this.shielded((shield) => {
      for (;;) {
        const oldest = this.seekEnd(shield);
        if (this.memory.cas(this.slotOf(this.end), oldest, oldest | CLOSED)) return;
      }
    });
    this.events.signal();
  }

  isClosed(): boolean {
    return this.shielded((shield) => (this.seekEnd(shield) & CLOSED) !== 0);
  }

  /** The number of the message that lies `back` before the end, or of the oldest if fewer are kept. */
  positionOf(back: number): number {
    this.shielded((shield) => this.seekEnd(shield));
    return Math.max(this.first, this.end - Math.min(back, this.capacity));
  }

  latest(): Encoded | undefined {
    return this.shielded((shield) => {
      this.seekEnd(shield);
      return this.end === this.first ? undefined : this.valueIn(this.protect(shield, this.end - 1));
    });
  }

  /** How many messages are kept from `position` on, and up to `max` of them, less any that are overwritten meanwhile. */
  look(position: number, max: number): { size: number; encodedValues: Encoded[] } {
    const from = Math.max(position, this.positionOf(Infinity));
    const size = Math.max(0, this.end - from);
    const encodedValues: Encoded[] = [];
    this.shielded((shield) => {
      for (let number = from; number < from + Math.min(size, max); number++) {
        const word = this.protect(shield, number);
        if (this.numberIn(word) === number) encodedValues.push(this.valueIn(word));
      }
    });
    return { size, encodedValues };
  }

  /**
   * Moves `end` to the end, and gives its slot's word, protected. The stride doubles while it meets new messages and
   * halves when it does not, so an instance that is far behind needs only logarithmic time.
   */
  seekEnd(shield: Shield): Word {
    for (let stride = 0; ; ) {
      const word = this.protect(shield, this.end + stride);
      const number = this.numberIn(word);
      if (number >= this.end) {
        this.end = number + 1;
        stride = Math.min(2 * stride + 1, this.capacity - 1);
      } else if (stride === 0) return word;
      else stride >>= 1;
    }
  }

  /** The word in the slot of message `number`, whose message is protected until the next such call. */
  protect(shield: Shield, number: number): Word {
    const word = shield.protect(0, this.slotOf(number));
    if (blockOf(word) !== NIL) this.region.pinIfSmall(blockOf(word));
    return word;
  }

  /** The number of a protected word's message, or -1 if it has none. */
  numberIn(word: Word): number {
    return blockOf(word) === NIL ? -1 : this.memory.readDouble(blockOf(word) + NUMBER);
  }

  valueIn(word: Word): Encoded {
    return readEncoded(this.memory, blockOf(word) + VALUE);
  }

  private append(encoded: Encoded): boolean {
    const { memory } = this;
    const shield = this.region.enter();
    try {
      let message: Address = NIL;
      for (let round = 0; ; backOff(round++)) {
        const oldest = this.seekEnd(shield);
        if (oldest & CLOSED) return false;
        if (message === NIL) message = allocateEncoded(shield, VALUE, encoded);
        memory.writeDouble(message + NUMBER, this.end);
        if (shield.publish(this.slotOf(this.end), oldest, message, oldest)) break;
      }
      this.end++;
      return true;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  private slotOf(number: number): number {
    return (this.slots + (number % this.capacity)) | 0;
  }

  private shielded<T>(work: (shield: Shield) => T): T {
    const shield = this.region.enter();
    try {
      return work(shield);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }
}

/*
 * Treiber's stack ("Systems Programming: Coping with Parallelism", 1986), with hazard pointers and exponential back-off.
 *
 *   TOP ──▶ | NEXT | DEPTH | encoded value… | ──▶ | NEXT | DEPTH | encoded value… | ──▶ NIL
 *
 * Invariants
 *   T1  A node never changes once it is pushed, and is pushed once.
 *   T2  A thread holds the node that it expects in TOP in a hazard. That address cannot come back meanwhile, so a CAS
 *       that succeeds has seen the very same node, with the same nodes below it (no ABA).
 *   T3  DEPTH counts the node and those below it. The size is thus published with the node, and no death can skew it.
 *   T4  Whoever takes nodes off retires them.
 *
 * Linearization points: the CAS of TOP; for reads and for a pop that finds nothing, the last load of TOP.
 *
 * Progress: lock-free; `isEmpty` is wait-free.
 */
import {
  type Address,
  BODY,
  backOff,
  type Encoded,
  encodedWords,
  type Memory,
  NIL,
  Region,
  ROOT,
  readEncoded,
  WITH_CHAIN,
  writeEncoded,
} from '@latchless/core';

const TOP = ROOT;

const NEXT = BODY;
const DEPTH = BODY + 1;
const VALUE = BODY + 2;

/** A shorter pause than this round's is over before the thread that won has finished another operation. */
const FIRST_BACK_OFF = 4;

export class Stack {
  readonly region: Region;
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
    this.region = new Region(memory);
  }

  push(encoded: Encoded): void {
    const { memory } = this;
    const words = VALUE - BODY + encodedWords(encoded);
    const shield = this.region.enter();
    try {
      const node = shield.allocate(words);
      writeEncoded(memory, node + VALUE, encoded);
      for (let round = FIRST_BACK_OFF; ; backOff(round++)) {
        const top = shield.protect(0, TOP);
        memory.write(node + NEXT, top);
        memory.write(node + DEPTH, this.depthOf(top) + 1);
        this.region.pinIfSmall(top);
        if (shield.publish(TOP, top, node)) return;
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  pop(): Encoded | undefined {
    const { memory } = this;
    let top = memory.load(TOP) as Address;
    if (top === NIL) return undefined;
    const shield = this.region.enter(top);
    try {
      if (memory.load(TOP) !== top) top = shield.protect(0, TOP) as Address;
      for (let round = FIRST_BACK_OFF; top !== NIL; top = shield.protect(0, TOP) as Address) {
        this.region.pinIfSmall(top);
        if (shield.unlink(TOP, top, memory.read(top + NEXT), top)) return readEncoded(memory, top + VALUE);
        backOff(round++);
      }
      return undefined;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  drain(): Encoded[] {
    const { memory } = this;
    const encodedValues: Encoded[] = [];
    const shield = this.region.enter();
    try {
      let top = shield.protect(0, TOP);
      while (top !== NIL && !shield.unlink(TOP, top, NIL, top | WITH_CHAIN)) top = shield.protect(0, TOP);
      for (let node = top; node !== NIL; node = memory.read(node + NEXT))
        encodedValues.push(readEncoded(memory, node + VALUE));
      return encodedValues;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** The size, and up to `max` items from the top. If the top changes meanwhile there are fewer, but at least one. */
  look(max: number): { size: number; encodedValues: Encoded[] } {
    const { memory } = this;
    const encodedValues: Encoded[] = [];
    const shield = this.region.enter();
    try {
      const top = shield.protect(0, TOP);
      for (let node = top as Address; node !== NIL && encodedValues.length < max; ) {
        if (encodedValues.push(readEncoded(memory, node + VALUE)) === max) break;
        node = memory.read(node + NEXT) as Address;
        shield.hold(1, node);
        if (memory.load(TOP) !== top) break;
      }
      return { size: this.depthOf(top), encodedValues };
    } finally {
      shield.inUse = false;
      // The slot's next holder would keep a block of any size from being freed.
      if (max > 1) shield.hold(1, NIL);
      shield.exit();
    }
  }

  isEmpty(): boolean {
    return this.memory.load(TOP) === NIL;
  }

  private depthOf(node: number): number {
    return node === NIL ? 0 : this.memory.read(node + DEPTH);
  }
}

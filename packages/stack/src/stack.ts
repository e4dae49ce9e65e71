/*
 * Treiber's stack ("Systems Programming: Coping with Parallelism", 1986), with hazard pointers and exponential back-off.
 *
 *   TOP ──▶ | NEXT | DEPTH | atom… | ──▶ | NEXT | DEPTH | atom… | ──▶ NIL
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
  type Atom,
  atomWords,
  BODY,
  backOff,
  type Memory,
  NIL,
  Region,
  ROOT,
  readAtom,
  WITH_CHAIN,
  writeAtom,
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

  push(atom: Atom): void {
    const { memory } = this;
    const words = VALUE - BODY + atomWords(atom);
    const shield = this.region.enter();
    try {
      const node = shield.allocate(words);
      writeAtom(memory, node + VALUE, atom);
      for (let round = FIRST_BACK_OFF; ; backOff(round++)) {
        const top = shield.protect(0, TOP);
        memory.write(node + NEXT, top);
        memory.write(node + DEPTH, this.depthOf(top) + 1);
        this.region.pinIfSmall(top);
        if (shield.publish(TOP, top, node)) return;
      }
    } finally {
      shield.exit();
    }
  }

  pop(): Atom | undefined {
    const { memory } = this;
    let top = memory.load(TOP) as Address;
    if (top === NIL) return undefined;
    const shield = this.region.enter(top);
    try {
      if (memory.load(TOP) !== top) top = shield.protect(0, TOP) as Address;
      for (let round = FIRST_BACK_OFF; top !== NIL; top = shield.protect(0, TOP) as Address) {
        this.region.pinIfSmall(top);
        if (shield.unlink(TOP, top, memory.read(top + NEXT), top)) return readAtom(memory, top + VALUE);
        backOff(round++);
      }
      return undefined;
    } finally {
      shield.exit();
    }
  }

  drain(): Atom[] {
    const { memory } = this;
    const atoms: Atom[] = [];
    const shield = this.region.enter();
    try {
      let top = shield.protect(0, TOP);
      while (top !== NIL && !shield.unlink(TOP, top, NIL, top | WITH_CHAIN)) top = shield.protect(0, TOP);
      for (let node = top; node !== NIL; node = memory.read(node + NEXT)) atoms.push(readAtom(memory, node + VALUE));
      return atoms;
    } finally {
      shield.exit();
    }
  }

  /** The size, and up to `max` items from the top. If the top changes meanwhile there are fewer, but at least one. */
  look(max: number): { size: number; atoms: Atom[] } {
    const { memory } = this;
    const atoms: Atom[] = [];
    const shield = this.region.enter();
    try {
      const top = shield.protect(0, TOP);
      for (let node = top as Address; node !== NIL && atoms.length < max; ) {
        if (atoms.push(readAtom(memory, node + VALUE)) === max) break;
        node = memory.read(node + NEXT) as Address;
        shield.hold(1, node);
        if (memory.load(TOP) !== top) break;
      }
      return { size: this.depthOf(top), atoms };
    } finally {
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

/*
 * Treiber's stack ("Systems Programming: Coping with Parallelism", 1986), with hazard pointers and exponential back-off
 * (Herlihy and Shavit, section 11.2). This file is the algorithm: it works on addresses and encoded values, and runs no
 * user code. The public class is in treiber-stack.ts.
 *
 *   TOP ──▶ | NEXT | DEPTH | VALUE … | ──▶ | NEXT | DEPTH | VALUE … | ──▶ NIL
 *
 * TOP is the only word that threads race on, so the only one that is accessed atomically. A node is written while its
 * thread owns it and read while it is protected, and plain accesses are enough for both.
 *
 * Invariants
 *   T1  A node never changes once it is pushed, and is pushed once.
 *   T2  A thread protects the top node before it reads it. The node cannot be freed and its address reused meanwhile,
 *       so a CAS that then finds it in TOP has found the very same node, with the same nodes below it (no ABA).
 *   T3  DEPTH counts the node and those below it. The CAS that changes the stack thus changes its size too, and a
 *       thread that dies cannot leave the size wrong.
 *   T4  The CAS that takes nodes off also retires them, so each is retired exactly once.
 *
 * Linearization points
 *   a push, or a pop or drain that takes something   the CAS on TOP
 *   everything else                                  the load of TOP that gave the node it answers from, or NIL
 *
 * Progress: lock-free, since a loop repeats only when another thread has changed TOP. `isEmpty` is wait-free.
 *
 * Recovery needs no code here. The shield records what each operation has allocated and retired, and core frees that
 * for a thread that dies.
 */
import {
  type Address,
  allocateEncoded,
  BODY,
  backOff,
  type Encoded,
  type Memory,
  NIL,
  Region,
  ROOT,
  readEncoded,
  WITH_CHAIN,
} from '@latchless/core';

/** The one word of the root: the address of the top node, or NIL. */
const TOP = ROOT;

/** The words of a node, as offsets from its address. NEXT must come first, because `WITH_CHAIN` follows that word. */
const NEXT = BODY;
const DEPTH = BODY + 1;
const VALUE = BODY + 2;

/** The indexes of the shield's hazards. `enter` and pins use hazard 0. */
const TOP_HAZARD = 0;
const WALK_HAZARD = 1;

/** Back-off starts at this round. Earlier rounds are too short to let the winner finish another operation. */
const FIRST_BACK_OFF = 4;

export class Stack {
  readonly region: Region;
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
    this.region = new Region(memory);
  }

  /** Throws `OutOfMemoryError` with nothing changed. */
  push(encoded: Encoded): void {
    for (let tries = 0; ; tries++) {
      try {
        this.pushShielded(encoded);
        return;
      } catch (error) {
        // The room may only be in the hands of other threads. This one waits for it with nothing in its own.
        if (!this.region.awaitRoom(error, tries)) throw error;
      }
    }
  }

  private pushShielded(encoded: Encoded): void {
    const { memory } = this;
    const shield = this.region.enter();
    try {
      // The node is unpublished until the CAS succeeds. If anything throws before that, `exit` frees it.
      const node = allocateEncoded(shield, VALUE, encoded);
      for (let round = FIRST_BACK_OFF; ; backOff(round++)) {
        const top = shield.protect(TOP_HAZARD, TOP);
        memory.write(node + NEXT, top);
        memory.write(node + DEPTH, this.depthOf(top) + 1);
        // For speed only: a pin keeps the hazard record after `exit`, so that the next call need not claim one.
        this.region.pinIfSmall(top);
        if (shield.publish(TOP, top, node)) return;
      }
    } finally {
      // Every operation ends so. The assignment comes first because it cannot overflow the call stack, as `exit` can.
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Takes the top value, or gives `undefined` if there is none. */
  pop(): Encoded | undefined {
    const { memory } = this;
    let top = memory.load(TOP) as Address;
    if (top === NIL) return undefined;
    // Entering sets the hazard too, which saves an atomic store.
    const shield = this.region.enter(top);
    try {
      // The node may have been popped and freed before the hazard was set. It is protected only if it is still on top.
      if (memory.load(TOP) !== top) top = shield.protect(TOP_HAZARD, TOP) as Address;
      for (let round = FIRST_BACK_OFF; top !== NIL; top = shield.protect(TOP_HAZARD, TOP) as Address) {
        this.region.pinIfSmall(top);
        const next = memory.read(top + NEXT);
        // The last argument is the node to retire. This thread can still read it until `exit`.
        if (shield.unlink(TOP, top, next, top)) return readEncoded(memory, top + VALUE);
        backOff(round++);
      }
      return undefined;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Takes every value in one step, top first. */
  drain(): Encoded[] {
    const { memory } = this;
    const encodedValues: Encoded[] = [];
    const shield = this.region.enter();
    try {
      // Give up any pin from earlier calls, so that no drained node waits in a record that this thread keeps.
      shield.unpin();
      // No hazard is needed. Nothing is read before the CAS, and whichever node then has this address is the top.
      let top = memory.load(TOP);
      // `WITH_CHAIN` retires the nodes below `top` along with it.
      while (top !== NIL && !shield.unlink(TOP, top, NIL, top | WITH_CHAIN)) top = memory.load(TOP);
      for (let node = top; node !== NIL; node = memory.read(node + NEXT)) {
        encodedValues.push(readEncoded(memory, node + VALUE));
      }
      return encodedValues;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** The size, and up to `max` values from the top down. If TOP changes during the walk, it gives those read so far. */
  look(max: number): { size: number; encodedValues: Encoded[] } {
    const { memory } = this;
    const encodedValues: Encoded[] = [];
    const shield = this.region.enter();
    try {
      const top = shield.protect(TOP_HAZARD, TOP);
      for (let node = top as Address; node !== NIL && encodedValues.length < max; ) {
        encodedValues.push(readEncoded(memory, node + VALUE));
        if (encodedValues.length === max) break;
        node = memory.read(node + NEXT) as Address;
        shield.hold(WALK_HAZARD, node);
        // While `top` is on the stack, so is every node below it (T1, T2). That validates the hazard just set.
        if (memory.load(TOP) !== top) break;
      }
      return { size: this.depthOf(top), encodedValues };
    } finally {
      shield.inUse = false;
      // `exit` clears no hazard but the first. Left set, this one could keep a large node from being freed.
      if (max > 1) shield.hold(WALK_HAZARD, NIL);
      shield.exit();
    }
  }

  isEmpty(): boolean {
    return this.memory.load(TOP) === NIL;
  }

  /** `node` must be protected, or NIL. */
  private depthOf(node: number): number {
    return node === NIL ? 0 : this.memory.read(node + DEPTH);
  }
}

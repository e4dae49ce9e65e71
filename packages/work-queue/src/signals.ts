/*
 * Waking takers and joiners. A joiner that heard of every finished item would cost the workers most of their speed, so
 * it hears nothing while more items are untaken than it would accept: each of those finishes later, and looks again.
 */
import { EventCount, type Memory, NIL, type Shield } from '@latchless/core';
import { CLOSING, JOIN_LEVEL, JOINERS, TAKERS } from './layout.ts';
import type { Line } from './line.ts';
import { positionOf } from './node.ts';

/** No region holds this many items. */
const HIGHEST_LEVEL = 0x7fffffff;

export class Signals {
  readonly takers: EventCount;
  readonly joiners: EventCount;
  private readonly memory: Memory;
  private readonly line: Line;

  constructor(memory: Memory, line: Line) {
    this.memory = memory;
    this.line = line;
    this.takers = new EventCount(memory, TAKERS, true);
    this.joiners = new EventCount(memory, JOINERS, false);
  }

  /** A joiner calls it between arming its gate and counting. Whoever lowers the level wakes them all afterwards. */
  listenFor(atMost: number): void {
    const wanted = Math.min(atMost, HIGHEST_LEVEL);
    for (let level = this.memory.load(JOIN_LEVEL); level < wanted; level = this.memory.load(JOIN_LEVEL)) {
      this.memory.cas(JOIN_LEVEL, level, wanted);
    }
  }

  /** An item is no longer pending. */
  finished(shield: Shield): void {
    const { memory } = this;
    if (memory.load(CLOSING) !== 0) this.takers.signal();
    if ((memory.load(JOINERS) & 1) === 0) return;
    const level = memory.load(JOIN_LEVEL);
    if (this.hasMoreUntaken(shield, level)) return;
    if (level !== 0) memory.store(JOIN_LEVEL, 0);
    this.joiners.signal();
  }

  private hasMoreUntaken(shield: Shield, level: number): boolean {
    const { line } = this;
    const cursor = line.cursor(shield);
    if (line.fresh === NIL || level === 0) return line.fresh !== NIL;
    const taken = positionOf(this.memory, cursor);
    return line.added(shield) - taken > level;
  }
}

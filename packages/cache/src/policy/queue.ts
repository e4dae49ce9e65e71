/*
 * A lock-free queue of hashes, in linked segments, after Michael and Scott (1996). Each hash has a position, which
 * counts up for ever and wraps.
 *
 *   root      | HEAD | TAIL | POPPED | PUSHED |          two segments and two positions
 *   segment   | length, link | NEXT | BASE | hash | hash | … |      BASE is the position of its first cell
 *
 * Invariants
 *   Q1  A cell goes from 0 to a hash once, and PUSHED passes it only afterwards. Any pusher may advance PUSHED.
 *   Q2  PUSHED enters a segment only after TAIL has, so HEAD never passes TAIL.
 */
import {
  type Address,
  BLOCK_WORDS,
  BODY,
  basicTuning,
  type Memory,
  NIL,
  type Region,
  type Shield,
  tuning,
} from '@latchless/core';
import { SEGMENT_HAZARD } from '../layout.ts';

const HEAD = 0;
const TAIL = 1;
const POPPED = 2;
const PUSHED = 3;

const NEXT = BODY;
const BASE = BODY + 1;
const CELLS = BODY + 2;

export class HashQueue {
  /** The position of the hash that this thread last pushed or popped. A field, so that neither allocates a result. */
  position = 0;
  private readonly memory: Memory;
  private readonly root: number;
  /** Short, so that a crowded heap has room for one. */
  private readonly cells: number;

  constructor(region: Region, root: number) {
    this.memory = region.memory;
    this.root = root;
    this.cells = Math.min(tuning.evictionSegment, region.heap.maxWords < 0x4000 ? 12 : Infinity);
  }

  initialize(shield: Shield): void {
    const { memory, root } = this;
    const segment = shield.allocate(CELLS - BODY + this.cells);
    shield.disown();
    this.format(segment, basicTuning.counterStart);
    for (const end of [HEAD, TAIL]) memory.store(root + end, segment);
    for (const count of [POPPED, PUSHED]) memory.store(root + count, basicTuning.counterStart);
  }

  /** The position of the next hash to be popped. */
  front(): number {
    return this.memory.load(this.root + POPPED);
  }

  /** The number of hashes pushed from position `front` on. */
  length(front: number = this.front()): number {
    return (this.memory.load(this.root + PUSHED) - front) | 0;
  }

  /** Appends a hash that is not 0. False if there is no room. The caller must have no unpublished blocks. */
  push(shield: Shield, hash: number): boolean {
    const { memory, root } = this;
    for (;;) {
      const segment = shield.protect(SEGMENT_HAZARD, root + TAIL);
      const position = memory.load(root + PUSHED);
      const index = (position - memory.read(segment + BASE)) >>> 0;
      if (index < this.cells) {
        const mine = memory.cas(segment + CELLS + index, 0, hash);
        memory.cas(root + PUSHED, position, (position + 1) | 0);
        this.position = position;
        if (mine) return true;
      } else if (!this.extend(shield, segment, position)) return false;
    }
  }

  /** Takes the oldest hash, or gives 0. */
  pop(shield: Shield): number {
    const { memory, root } = this;
    for (;;) {
      const position = this.front();
      if (this.length(position) === 0) return 0;
      const segment = shield.protect(SEGMENT_HAZARD, root + HEAD);
      const index = (position - memory.read(segment + BASE)) >>> 0;
      if (index === this.cells) shield.unlink(root + HEAD, segment, memory.load(segment + NEXT), segment);
      else if (index < this.cells && memory.cas(root + POPPED, position, (position + 1) | 0)) {
        this.position = position;
        return memory.load(segment + CELLS + index);
      }
    }
  }

  /** Moves TAIL past a full segment. If it has no successor yet, `position` is its end, where the new one begins. */
  private extend(shield: Shield, full: number, position: number): boolean {
    const { memory } = this;
    if (memory.load(full + NEXT) === NIL) {
      const segment = shield.tryAllocate(CELLS - BODY + this.cells);
      if (segment === NIL) return false;
      this.format(segment, position);
      if (!shield.publish(full + NEXT, NIL, segment)) shield.free(segment);
    }
    memory.cas(this.root + TAIL, full, memory.load(full + NEXT));
    return true;
  }

  private format(segment: Address, base: number): void {
    this.memory.clear(segment + BODY, this.memory.read(segment + BLOCK_WORDS) - BODY);
    this.memory.write(segment + BASE, base);
  }
}

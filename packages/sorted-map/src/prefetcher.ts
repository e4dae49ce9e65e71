/* Asking for the memory that a walk is about to read. Its cache misses then overlap, which between hazards they cannot. */
import { type Address, blockOf, LINE, type Memory, NIL } from '@latchless/core';
import { prefetch } from '@latchless/core/internals';
import type { Layout } from './layout.ts';

/** Two for each entry of any leaf. */
const positions: Int32Array = /* @__PURE__ */ new Int32Array(132);
/** The last word of a block that holds a number, which may lie on another cache line than the first. */
const NUMBER_END = 4;

export class Prefetcher {
  private readonly memory: Memory;
  private readonly layout: Layout;

  constructor(memory: Memory, layout: Layout) {
    this.memory = memory;
    this.layout = layout;
  }

  node(node: Address): void {
    let length = 0;
    for (let at = 0; at < this.layout.nodeWords; at += LINE) positions[length++] = node + at;
    prefetch(this.memory, positions, length);
  }

  /** The starts of `count` values of a protected leaf, from entry `index` on by `step`. It stops at an inline one. */
  values(leaf: Address, index: number, step: number, count: number): void {
    const { memory, layout } = this;
    let length = 0;
    for (let i = 0; i < count; i++) {
      const block = blockOf(memory.read(layout.word(leaf, index + i * step)));
      if (block === NIL) break;
      positions[length++] = block;
      positions[length++] = block + NUMBER_END;
    }
    prefetch(memory, positions, length);
  }
}

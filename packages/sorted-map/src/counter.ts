/*
 * Counting the keys of a range, with none of them copied.
 *
 * The range is cut at the leaves' fence keys, and each piece is counted in one leaf that was in the tree during the
 * call. So a key that stays throughout is counted exactly once. A leaf between two keys of its parent has exactly
 * that range (S1 and S4 in tree.ts), so a run of such leaves takes one descent, and only their COUNT is read. They get
 * no hazards: the parent was in the tree once the speculation had begun, so each leaf that it leads to was too, at some
 * time since (R5 in core's reclaim.ts).
 */
import { type Memory, NIL, type Shield } from '@latchless/core';
import { Key } from './key.ts';
import { COUNT, FROZEN, type Layout } from './layout.ts';
import { type Fence, type Path, STALE } from './path.ts';
import type { Cursor } from './reader.ts';

/** Each step moves the cursor past the keys that it counts. On a stale path it counts none. */
export class Counter {
  private readonly memory: Memory;
  private readonly layout: Layout;
  private readonly path: Path;
  private readonly fence: Fence = { key: new Key(), reverse: false };

  constructor(memory: Memory, layout: Layout, path: Path) {
    this.memory = memory;
    this.layout = layout;
    this.path = path;
  }

  /** The number of keys in an ascending `cursor`, up to `limit`. */
  count(cursor: Cursor, limit: number): number {
    let count = 0;
    while (count < limit && !cursor.done) {
      const shield = this.path.enter();
      try {
        count += this.countInLeaf(shield, cursor);
        if (!cursor.done) count += this.countWholeLeaves(shield, cursor);
      } finally {
        shield.inUse = false;
        shield.exit();
      }
    }
    return Math.min(count, limit);
  }

  /** Counts up to the next fence key, or to the end of the range. */
  private countInLeaf(shield: Shield, cursor: Cursor): number {
    const { path, fence } = this;
    const { from, to } = cursor;
    const leaf = path.descend(shield, from.key, true, 0, fence);
    cursor.done = leaf === NIL;
    const start = leaf === NIL ? STALE : path.rank(shield, leaf, 0, from.key, !from.inclusive);
    if (start === STALE) return 0;
    const isLast = fence.key.edge !== 0 || to.key.compare(fence.key) < 0;
    const end = path.rank(shield, leaf, 0, isLast ? to.key : fence.key, isLast && to.inclusive);
    if (end === STALE) return 0;
    cursor.done = isLast;
    if (!isLast) this.moveToFence(cursor);
    return Math.max(0, end - start);
  }

  /** If the cursor is at a key of a leaf's parent, counts the leaves up to the last such key in the range. */
  private countWholeLeaves(shield: Shield, cursor: Cursor): number {
    const { memory, layout, path } = this;
    const { from, to } = cursor;
    const parent = path.descend(shield, from.key, true, 1);
    if (parent === NIL || path.rootLevel === 0 || !from.inclusive) return 0;
    const first = path.rank(shield, parent, 1, from.key, false);
    if (!path.matched) return 0;
    const end = path.rank(shield, parent, 1, to.key, true) - 1;
    // Harmless if dropped: the path is then stale for good, so `speculate` fails too.
    if (end <= first || !path.key(shield, parent, end, this.fence.key)) return 0;
    if (!path.speculate(shield)) return 0;
    let count = 0;
    for (let index = first; index < end; index++) {
      count += memory.read((memory.load(layout.word(parent, index)) & ~FROZEN) + COUNT);
    }
    if (!path.confirm(shield)) return 0;
    this.moveToFence(cursor);
    return count;
  }

  private moveToFence({ from }: Cursor): void {
    from.key.copyFrom(this.fence.key);
    from.inclusive = true;
  }
}

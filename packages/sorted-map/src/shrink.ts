/*
 * Shrinking the tree after a delete: merging sparse nodes from the leaf up, and removing a root that has one child.
 *
 * The tree is correct without any of this. So no thread takes over from one that stops here, and a lack of memory just
 * ends it.
 */
import { type Address, type Memory, NIL, OutOfMemoryError, type Shield } from '@latchless/core';
import type { Allocator } from './allocator.ts';
import type { Editor } from './editor.ts';
import type { Key } from './key.ts';
import { COUNT, FROZEN, type Layout } from './layout.ts';
import type { Path } from './path.ts';

type Outcome = 'changed' | 'nothing to do' | 'stale';

export class Shrinker {
  private readonly memory: Memory;
  private readonly layout: Layout;
  private readonly path: Path;
  private readonly allocator: Allocator;
  private readonly editor: Editor;
  /** The most that a merged node has: well below the capacity, so that it does not soon split again. */
  private readonly merged: number;

  constructor(memory: Memory, layout: Layout, path: Path, allocator: Allocator, editor: Editor) {
    this.memory = memory;
    this.layout = layout;
    this.path = path;
    this.allocator = allocator;
    this.editor = editor;
    this.merged = Math.floor(layout.capacity * 0.75);
  }

  /** Call it after removing the entry that a descent for `key` led to. */
  afterRemoval(shield: Shield, key: Key): void {
    const { editor } = this;
    try {
      while (this.isDue(editor.shrunkCount)) {
        const level = editor.shrunkLevel;
        let outcome = this.attempt(shield, key, level);
        for (; outcome === 'stale'; outcome = this.attempt(shield, key, level)) shield.discard();
        if (outcome === 'nothing to do') return;
      }
    } catch (error) {
      // The removal has happened, so its caller must get the result even if a merge overflows the stack.
      if (error instanceof OutOfMemoryError) this.allocator.noteShortage();
      else if (!(error instanceof RangeError)) throw error;
    }
  }

  /** A sparse node may find its siblings too full, so it tries again only at each power of two. */
  private isDue(count: number): boolean {
    const { sparse } = this.layout;
    return count > 0 && (count === sparse || (count < sparse && (count & (count - 1)) === 0));
  }

  private attempt(shield: Shield, key: Key, level: number): Outcome {
    const { memory, path } = this;
    const node = path.descend(shield, key, true, level);
    if (node === NIL) return 'nothing to do';
    const count = memory.read(node + COUNT);
    if (path.depth === 0) {
      if (count > 1 || path.rootLevel === 0) return 'nothing to do';
      // Harmless if ignored: a root with one child is valid, and the next change that copies it collapses it.
      return this.editor.collapse(shield, node) ? 'changed' : 'stale';
    }
    // The descent has left it protected.
    const parent = path.nodes[path.depth - 1] as Address;
    const own = path.indexes[path.depth - 1] as number;
    for (let index = own === 0 ? 1 : own - 1; index <= own + 1 && index < memory.read(parent + COUNT); index += 2) {
      const link = this.layout.word(parent, index);
      const word = memory.load(link);
      const sibling = (word & ~FROZEN) as Address;
      // `keep` validates the hazard if the link is frozen, and the second load does if it is not.
      if (!path.keep(shield, sibling) || memory.load(link) !== word) return 'stale';
      if (count + memory.read(sibling + COUNT) > this.merged) continue;
      return this.editor.merge(shield, node, sibling, index) ? 'changed' : 'stale';
    }
    return 'nothing to do';
  }
}

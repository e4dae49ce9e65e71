import { equal, ok } from 'node:assert/strict';
import { blockOf, Memory } from '@latchless/core';
import { BALLAST, COUNT, FROZEN, Layout, LEVEL, TOP } from '../src/layout.ts';

/** Walks a tree at rest, checks its shape, and lists every block that it owns. */
export function survey(handle, keyWords: number) {
  const memory = new Memory(handle.buffer);
  const layout = new Layout(memory, keyWords);
  const blocks: number[] = [];
  const nodes: number[] = [];
  function visit(node, level: number) {
    const count = memory.read(node + COUNT);
    equal(memory.read(node + LEVEL), level, 'the leaves are not at one depth');
    ok(count >= 1 && count <= layout.capacity, `a node has ${count} entries`);
    blocks.push(node);
    nodes[level] = (nodes[level] ?? 0) + 1;
    for (let index = 0; index < count; index++) {
      if (layout.tailed && (level === 0 || index > 0))
        blocks.push(memory.read(layout.entry(node, index) + layout.width));
      if (level === 0) blocks.push(blockOf(memory.read(layout.word(node, index))));
      else visit(memory.load(layout.word(node, index)) & ~FROZEN, level - 1);
    }
  }
  const root = memory.load(TOP);
  if (root !== 0) visit(root, memory.read(root + LEVEL));
  const ballast = Array.from({ length: 16 }, (_, index) => memory.load(BALLAST + index)).filter(Boolean);
  return { height: nodes.length, nodes, ballast, blocks: [...blocks.filter(Boolean), ...ballast] };
}

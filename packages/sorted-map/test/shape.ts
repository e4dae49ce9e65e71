import { equal, ok } from 'node:assert/strict';
import { blockOf, Memory } from '@latchless/core';
import { COUNT, FROZEN, Layout, LEVEL, RESERVE, TOP } from '../src/layout.ts';

/** Walks a tree at rest, checks its shape, and lists every block that it owns. */
export function survey(handle, keyWords: number) {
  const memory = new Memory(handle.buffer);
  const layout = new Layout(memory, keyWords);
  const blocks: number[] = [];
  const links: number[] = [];
  function visit(node, level: number) {
    const count = memory.read(node + COUNT);
    equal(memory.read(node + LEVEL), level, 'the leaves are not at one depth');
    ok(count >= 1 && count <= layout.capacity, `a node has ${count} entries`);
    blocks.push(node);
    for (let index = 0; index < count; index++) {
      if (layout.hasSuffixes && (level === 0 || index > 0))
        blocks.push(memory.read(layout.entry(node, index) + layout.width));
      if (level === 0) blocks.push(blockOf(memory.read(layout.word(node, index))));
      else {
        links.push(layout.word(node, index));
        ok(memory.read(layout.seal(node)) === 0 || memory.load(links.at(-1)) & FROZEN, 'a sealed link is not frozen');
        visit(memory.load(layout.word(node, index)) & ~FROZEN, level - 1);
      }
    }
  }
  const root = memory.load(TOP);
  const height = root === 0 ? 0 : memory.read(root + LEVEL) + 1;
  if (root !== 0) visit(root, height - 1);
  const reserve = Array.from({ length: 16 }, (_, index) => memory.load(RESERVE + index)).filter(Boolean);
  return { memory, height, links, reserve, blocks: [...blocks.filter(Boolean), ...reserve] };
}

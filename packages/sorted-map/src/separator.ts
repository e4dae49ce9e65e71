/* The key between two nodes, on its way to or from their parent. */
import { type Address, NIL, type Shield } from '@latchless/core';
import type { Allocator } from './allocator.ts';
import { Key } from './key.ts';
import type { NodeBuilder } from './node-builder.ts';
import type { Path } from './path.ts';

export class Separator {
  /** Only the words that lie in an entry count. The others are in `suffix`. */
  readonly key: Key = new Key();
  suffix: Address = NIL;
  private readonly below: Key = new Key();
  private readonly path: Path;
  private readonly allocator: Allocator;

  constructor(path: Path, allocator: Allocator) {
    this.path = path;
    this.allocator = allocator;
  }

  readFrom(builder: NodeBuilder, index: number): void {
    this.suffix = builder.key(index, this.key);
  }

  writeTo(builder: NodeBuilder, index: number): void {
    builder.setKey(index, this.key, this.suffix);
  }

  /**
   * Becomes the separator for a split before entry `index`. An inner node gives up its own; leaves get a new, shortened
   * key. False if the path is stale.
   */
  split(shield: Shield, builder: NodeBuilder, index: number): boolean {
    const { path, key, below } = this;
    this.readFrom(builder, index);
    if (builder.level > 0) return true;
    const lowerSuffix = builder.key(index - 1, below);
    if (!path.suffix(shield, this.suffix, key) || !path.suffix(shield, lowerSuffix, below)) return false;
    key.shortenAbove(below);
    this.suffix = this.allocator.suffix(shield, key);
    return true;
  }
}

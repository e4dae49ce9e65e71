/*
 * Reference cells for a struct of numbers and booleans. After enough calls, `get` and `update` switch to code that is
 * generated for the struct, and that reads and writes plain objects with no encoded value in between. The invariants
 * and linearization points are those of reference-cells.ts.
 */
import { type Attachment, BODY, type Coder, checkFunction, NIL, type Region } from '@latchless/core';
import {
  compileFlatStruct,
  type FlatStruct,
  hasParts,
  isFlatStruct,
  joinParts,
  paysToCompile,
} from '@latchless/core/encoding';
import { whileUpdating } from '@latchless/core/keyed';
import { NULL_WORD, ReferenceCells } from './reference-cells.ts';

/** The cells that suit a codec. */
export function referenceCells<V>(
  attachment: Attachment<unknown>,
  coder: Coder<V>,
  region?: Region,
): ReferenceCells<V> {
  return new (isFlatStruct(coder) ? StructCells : ReferenceCells)(attachment, coder, region);
}

class StructCells<V> extends ReferenceCells<V> {
  private flat: FlatStruct<V> | undefined = undefined;
  private uses = 0;

  override get(at: number): V {
    const flat = this.flat ?? this.compileIfHot();
    return flat === undefined ? super.get(at) : (this.read(flat, at) as V);
  }

  override update(at: number, update: (value: V) => V, giveNew: boolean): V {
    const flat = this.flat ?? this.compileIfHot();
    if (flat === undefined) return super.update(at, update, giveNew);
    checkFunction('The update', update);
    for (;;) {
      const old = this.read(flat, at);
      const value = whileUpdating(this.memory, at, update, (old && flat.copy(old)) as V);
      const next = flat.check(value) ?? this.decode(this.encode(value));
      if (this.swap(flat, at, old, next) ?? this.swapEncoded(at, old, next)) return (giveNew ? next : old) as V;
    }
  }

  private compileIfHot(): FlatStruct<V> | undefined {
    if (paysToCompile(++this.uses)) this.flat = compileFlatStruct(this.coder);
    return this.flat;
  }

  private read(flat: FlatStruct<V>, at: number): V | null {
    const word = this.memory.load(at);
    if (word === NULL_WORD) return null;
    const shield = this.region.enter(word);
    try {
      return this.valueIn(flat, this.validate(shield, at, word));
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Stores `next` if the cell holds exactly `expected`, and says whether it did; `undefined` if it found no gap. */
  private swap(flat: FlatStruct<V>, at: number, expected: V | null, next: V | null): boolean | undefined {
    const { memory } = this;
    const seen = memory.load(at);
    const shield = this.region.enter(seen);
    try {
      let word = NULL_WORD;
      for (let old = this.validate(shield, at, seen); ; old = this.validate(shield, at, NULL_WORD)) {
        const found = this.valueIn(flat, old);
        if (found === null || expected === null ? found !== expected : !flat.identical(found, expected)) return false;
        if (next !== null && word === NULL_WORD) {
          word = shield.tryAllocate(flat.words(next));
          if (word === NIL) return undefined;
          flat.write(memory, word + BODY, next);
        }
        if (shield.publish(at, old, word, old)) return true;
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** As `swap`, in the general way, which can cut a value and wait for room. */
  private swapEncoded(at: number, old: V | null, next: V | null): boolean {
    const expected = this.encode(old as V);
    return this.matches(this.compareExchange(at, expected, this.encode(next as V), true), expected, true);
  }

  private valueIn(flat: FlatStruct<V>, word: number): V | null {
    const { memory } = this;
    if (word === NULL_WORD) return null;
    return hasParts(memory, word) ? flat.read(joinParts(memory, word + BODY), 0) : flat.read(memory, word + BODY);
  }
}

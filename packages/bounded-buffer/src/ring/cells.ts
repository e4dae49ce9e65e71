/* How a ring stores the values of a fixed-width codec: integers and doubles as they are, and the rest encoded. */
import { type Coder, type Encoded, type Memory, readEncoded, writeEncoded } from '@latchless/core';
import { SCALAR_WORDS } from '@latchless/core/encoding';
import type { Batch } from '../queue.ts';
import { DoubleBatches } from './double-batches.ts';

/** The words in a cell, or `Infinity` if the codec's values have no fixed width. A float32 is stored as an integer. */
export function cellWidth(coder: Coder): number {
  const { kind } = coder;
  if (kind === 'int32' || kind === 'uint32' || kind === 'float32') return 1;
  return kind === 'float64' ? 2 : mostWords(coder);
}

/** A compound takes at most one word beside those of its fields, or two if it has none. */
function mostWords({ kind, fields }: Coder): number {
  if (['struct', 'tuple', 'nullable', 'optional'].includes(kind)) {
    return fields.reduce((sum, [, field]) => sum + mostWords(field), fields.length === 0 ? 2 : 1);
  }
  if (kind === 'boolean') return 1;
  return ['int32', 'uint32', 'float32', 'float64', 'bigint64'].includes(kind) ? SCALAR_WORDS : Infinity;
}

export class Cells {
  readonly width: number;
  private readonly memory: Memory;
  private readonly ints: boolean;
  private readonly unsigned: boolean;
  private readonly doubles: boolean;
  private readonly doubleBatches: DoubleBatches;

  constructor(memory: Memory, coder: Coder) {
    this.width = cellWidth(coder);
    this.memory = memory;
    this.unsigned = coder.kind === 'uint32';
    this.ints = this.unsigned || coder.kind === 'int32' || coder.kind === 'float32';
    this.doubles = coder.kind === 'float64';
    this.doubleBatches = new DoubleBatches(memory);
  }

  write(at: number, encoded: Encoded): void {
    if (this.ints) this.memory.write(at, encoded as number);
    else if (this.doubles) this.memory.writeDouble(at, encoded as number);
    else writeEncoded(this.memory, at, encoded);
  }

  read(at: number): Encoded {
    if (this.ints) return this.unsigned ? this.memory.read(at) >>> 0 : this.memory.read(at);
    return this.doubles ? this.memory.readDouble(at) : readEncoded(this.memory, at);
  }

  writeBatch(at: number, batch: Batch, from: number, count: number): void {
    if (Array.isArray(batch))
      for (let i = 0; i < count; i++) this.write(at + i * this.width, batch[from + i] as Encoded);
    else if (this.ints) this.memory.writeInts(at, batch as Int32Array, from, count);
    else this.doubleBatches.write(at, batch as Float64Array, from, count);
  }

  readBatch(at: number, batch: Batch, from: number, count: number): void {
    if (Array.isArray(batch)) for (let i = 0; i < count; i++) batch[from + i] = this.read(at + i * this.width);
    else if (this.ints) this.memory.readInts(at, batch as Int32Array, from, count);
    else this.doubleBatches.read(at, batch as Float64Array, from, count);
  }
}

/* How a ring stores the values of a fixed-width codec: integers and doubles as they are, the rest as encoded values. */
import { type Coder, type Encoded, type Memory, readEncoded, writeEncoded } from '@latchless/core';
import { SCALAR_WORDS } from '@latchless/core/encoding';
import type { Run } from '../queue.ts';
import { DoubleRuns } from './double-runs.ts';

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
  private readonly doubleRuns: DoubleRuns;

  constructor(memory: Memory, coder: Coder) {
    this.width = cellWidth(coder);
    this.memory = memory;
    this.unsigned = coder.kind === 'uint32';
    this.ints = this.unsigned || coder.kind === 'int32' || coder.kind === 'float32';
    this.doubles = coder.kind === 'float64';
    this.doubleRuns = new DoubleRuns(memory);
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

  writeRun(at: number, run: Run, from: number, count: number): void {
    if (Array.isArray(run)) for (let i = 0; i < count; i++) this.write(at + i * this.width, run[from + i] as Encoded);
    else if (this.ints) this.memory.writeInts(at, run as Int32Array, from, count);
    else this.doubleRuns.write(at, run as Float64Array, from, count);
  }

  readRun(at: number, run: Run, from: number, count: number): void {
    if (Array.isArray(run)) for (let i = 0; i < count; i++) run[from + i] = this.read(at + i * this.width);
    else if (this.ints) this.memory.readInts(at, run as Int32Array, from, count);
    else this.doubleRuns.read(at, run as Float64Array, from, count);
  }
}

/* How a ring stores the values of a fixed-width codec: integers and doubles as they are, the rest as atoms. */
import { type Atom, type Coder, type Memory, readAtom, SCALAR_WORDS, writeAtom } from '@latchless/core';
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

  write(at: number, atom: Atom): void {
    if (this.ints) this.memory.write(at, atom as number);
    else if (this.doubles) this.memory.writeDouble(at, atom as number);
    else writeAtom(this.memory, at, atom);
  }

  read(at: number): Atom {
    if (this.ints) return this.unsigned ? this.memory.read(at) >>> 0 : this.memory.read(at);
    return this.doubles ? this.memory.readDouble(at) : readAtom(this.memory, at);
  }

  writeRun(at: number, run: Run, from: number, count: number): void {
    if (Array.isArray(run)) for (let i = 0; i < count; i++) this.write(at + i * this.width, run[from + i] as Atom);
    else if (this.ints) this.memory.writeInts(at, run as Int32Array, from, count);
    else this.doubleRuns.write(at, run as Float64Array, from, count);
  }

  readRun(at: number, run: Run, from: number, count: number): void {
    if (Array.isArray(run)) for (let i = 0; i < count; i++) run[from + i] = this.read(at + i * this.width);
    else if (this.ints) this.memory.readInts(at, run as Int32Array, from, count);
    else this.doubleRuns.read(at, run as Float64Array, from, count);
  }
}

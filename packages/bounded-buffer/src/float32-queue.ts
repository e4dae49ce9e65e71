import type { Encoded, MemoryStats } from '@latchless/core';
import { overlay } from '@latchless/core/encoding';
import type { WaitWord } from '@latchless/core/waiting';
import type { Batch, Queue } from './queue.ts';

const single: Float32Array = /* @__PURE__ */ new Float32Array(1);
const bits: Int32Array = /* @__PURE__ */ overlay(Int32Array, single);

function toBits(value: Encoded): number {
  single[0] = value as number;
  return bits[0] as number;
}

function fromBits(word: Encoded): number {
  bits[0] = word as number;
  return single[0] as number;
}

/** Floats of 32 bits, as their bits in a queue of integers. So they take one word each, and are copied in bulk. */
export class Float32Queue implements Queue {
  readonly capacity: number;
  readonly notEmpty: WaitWord;
  readonly notFull: WaitWord;
  private readonly ints: Queue;
  /** The latest array and a view of its bits, so that an audio thread that reuses its array makes no garbage. */
  private floats: Float32Array = single;
  private view: Int32Array = bits;

  constructor(ints: Queue) {
    this.capacity = ints.capacity;
    this.notEmpty = ints.notEmpty;
    this.notFull = ints.notFull;
    this.ints = ints;
  }

  get refused(): boolean {
    return this.ints.refused;
  }

  get exhausted(): boolean {
    return this.ints.exhausted;
  }

  offer(encoded: Encoded): boolean {
    return this.ints.offer(toBits(encoded));
  }

  offerBatch(batch: Batch): number {
    return this.ints.offerBatch(Array.isArray(batch) ? batch.map(toBits) : this.bitsOf(batch as Float32Array));
  }

  poll(): Encoded | undefined {
    const word = this.ints.poll();
    return word === undefined ? undefined : fromBits(word);
  }

  pollBatch(batch: Batch, from: number, max: number): number {
    if (!Array.isArray(batch)) return this.ints.pollBatch(this.bitsOf(batch as Float32Array), from, max);
    const count = this.ints.pollBatch(batch, from, max);
    for (let i = from; i < from + count; i++) batch[i] = fromBits(batch[i] as Encoded);
    return count;
  }

  oldest(max: number): Encoded[] {
    return this.ints.oldest(max).map(fromBits);
  }

  checkFits(): void {}

  size(): number {
    return this.ints.size();
  }

  close(): void {
    this.ints.close();
  }

  isClosed(): boolean {
    return this.ints.isClosed();
  }

  stats(): MemoryStats {
    return this.ints.stats();
  }

  private bitsOf(floats: Float32Array): Int32Array {
    const { length } = floats;
    if (floats !== this.floats || length !== this.view.length) {
      this.view = length === 0 ? new Int32Array(0) : new Int32Array(floats.buffer, floats.byteOffset, length);
      this.floats = floats;
    }
    return this.view;
  }
}

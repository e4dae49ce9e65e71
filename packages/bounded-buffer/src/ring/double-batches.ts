import type { Memory } from '@latchless/core';

/** From this length on, `TypedArray.set` is faster than a loop. It can only copy a whole array. */
const SHORTEST_SET = 32;

const NONE: Float64Array = /* @__PURE__ */ new Float64Array(0);

type Floats = Float64Array | Float32Array;

/** Copies between a typed array and doubles at an even position. Unlike `subarray`, it allocates nothing. */
export class DoubleBatches {
  private readonly memory: Memory;
  private bytes: Uint8Array | undefined = undefined;
  private doubles: Float64Array = NONE;
  /** The arguments of the copy in progress. They are fields because a closure over them would allocate in each call. */
  private target: Float64Array = NONE;
  private from = 0;
  private count = 0;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  write(at: number, source: Floats, from: number, count: number): void {
    this.from = from;
    this.count = count;
    this.memory.writeWith(at, 8 * count, source, this.copyIn);
  }

  read(at: number, target: Float64Array, from: number, count: number): void {
    this.target = target;
    this.from = from;
    this.memory.readWith(at, 8 * count, this.copyOut);
    this.target = NONE;
  }

  private readonly copyIn = (bytes: Uint8Array, start: number, source: Floats): void =>
    copy(source, this.from, this.doublesOf(bytes), start / 8, this.count);

  private readonly copyOut = (bytes: Uint8Array, start: number, end: number): void =>
    copy(this.doublesOf(bytes), start / 8, this.target, this.from, (end - start) / 8);

  private doublesOf(bytes: Uint8Array): Float64Array {
    if (bytes !== this.bytes) {
      this.doubles = new Float64Array(bytes.buffer, 0, Math.floor(bytes.length / 8));
      this.bytes = bytes;
    }
    return this.doubles;
  }
}

function copy(source: Floats, from: number, target: Floats, to: number, count: number): void {
  if (count >= SHORTEST_SET && count === source.length) target.set(source, to);
  else for (let i = 0; i < count; i++) target[to + i] = source[from + i] as number;
}

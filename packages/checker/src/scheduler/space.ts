import type { Block } from '../subject.ts';

/** `Cell.status`. The first word of a live block holds the block's length instead. */
export const UNMANAGED = 0;
export const FREED = -1;
export const INSIDE_BLOCK = -2;

/** What the checker knows about one shared word. */
export class Cell {
  readonly id: number;
  readonly space: Space;
  /** -1 stands for the length of the buffer. */
  readonly at: number;
  status = UNMANAGED;
  /** The run that last touched it, and what to put back afterwards. */
  run = -1;
  savedValue = 0;
  savedStatus = UNMANAGED;
  /** One bit for each thread that has touched it in this run, and for each mode of access. */
  users = 0;
  modes = 0;
  /** By thread and mode of access, the time of the latest one. */
  readonly accessed: number[] = [];
  /** The clock of the atomic store whose value it holds, and that store's mode; or -1. */
  readonly released: number[] = [];
  releaseMode = -1;

  constructor(id: number, space: Space, at: number) {
    this.id = id;
    this.space = space;
    this.at = at;
  }

  get value(): number {
    return this.at < 0 ? this.space.length : (this.space.words[this.at] as number);
  }

  set value(value: number) {
    if (this.at < 0) this.space.length = value;
    else this.space.words[this.at] = value;
  }

  toString(): string {
    return `${this.at < 0 ? 'the length' : `word ${this.at}`} of buffer ${this.space.index}`;
  }
}

/** A watched buffer. A real one cannot shrink between runs, so the code under test sees `length` instead. */
export class Space {
  readonly buffer: SharedArrayBuffer;
  readonly index: number;
  length: number;
  words: Int32Array;
  /** Whether a shield has been used in it. */
  isRegion = false;
  /** By position plus one, made at the first touch. */
  readonly cells: (Cell | undefined)[] = [];
  private readonly mostBytes: number;

  constructor(buffer: SharedArrayBuffer, index: number, systemBytes: number) {
    this.mostBytes = Math.min(buffer.maxByteLength, systemBytes);
    this.buffer = buffer;
    this.index = index;
    this.length = Math.floor(buffer.byteLength / 4);
    this.words = new Int32Array(buffer, 0, this.length);
  }

  grow(length: number): boolean {
    if (length * 4 > this.mostBytes) return false;
    if (length > this.words.length) {
      this.buffer.grow(length * 4);
      this.words = new Int32Array(this.buffer, 0, length);
    }
    this.length = length;
    return true;
  }

  bytes(at: number, count: number): Uint8Array {
    return new Uint8Array(this.buffer, at * 4, count);
  }

  liveBlocks(): Block[] {
    const blocks: Block[] = [];
    for (let at = 0; at < this.length; at += 4) {
      const words = this.cells[at + 1]?.status ?? UNMANAGED;
      if (words > 0) blocks.push({ buffer: this.index, at, words });
    }
    return blocks;
  }
}

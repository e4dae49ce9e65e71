import { HEAP_START } from '@latchless/core/internals';
import type { Block } from '../subject.ts';
import { Violation } from '../violation.ts';
import { ATOMIC, PLAIN, RaceDetector, WRITES } from './races.ts';
import { Cell, FREED, INSIDE_BLOCK, Space, UNMANAGED } from './space.ts';
import { Speculation } from './speculation.ts';

/** Far out of bounds as a position or a length, with or without its tag bits. */
const POISON = 0xdeadbeef | 0;

/** The words in live blocks, and in buffers. */
export interface Usage {
  readonly used: number;
  readonly committed: number;
}

/** All the buffers of a scenario: it checks each access, and undoes a run. */
export class SharedMemory {
  readonly races: RaceDetector;
  /** The thread that is running. */
  thread = 0;
  /** This run's accesses so far: twice the cell's id, plus one for a write. */
  touches: number[] = [];
  private readonly spaces: Space[] = [];
  private readonly touched: Cell[] = [];
  private readonly speculations: Map<number, Speculation> = new Map();
  private readonly systemBytes: number;
  private cellCount = 0;
  private run = 0;
  private sealed = false;

  constructor(threads: number, systemBytes = Infinity) {
    this.systemBytes = systemBytes;
    this.races = new RaceDetector(threads);
  }

  /** A buffer that is first seen after the set-up is private to its thread, and is not watched. */
  spaceOf(buffer: SharedArrayBuffer): Space | undefined {
    for (const space of this.spaces) if (space.buffer === buffer) return space;
    if (this.sealed) return undefined;
    const space = new Space(buffer, this.spaces.length, this.systemBytes);
    this.spaces.push(space);
    return space;
  }

  /** Watches the buffers in a handle, including any that the set-up never touches. */
  watchAllIn(handle: unknown): void {
    if (handle instanceof SharedArrayBuffer) this.spaceOf(handle);
    else if (typeof handle === 'object' && handle !== null)
      for (const part of Object.values(handle)) this.watchAllIn(part);
  }

  /** Ends the set-up. */
  seal(): void {
    this.sealed = true;
    this.touched.length = 0;
  }

  /** Goes back to the end of the set-up. */
  rewind(): void {
    for (let cell = this.touched.pop(); cell; cell = this.touched.pop()) {
      cell.value = cell.savedValue;
      cell.status = cell.savedStatus;
    }
    this.touches = [];
    this.speculations.clear();
    this.run++;
    this.races.fork();
  }

  /** Checks an access that is about to be made. */
  access(space: Space, at: number, mode: number): Cell {
    const speculation = this.speculations.size > 0 ? this.speculations.get(this.thread) : undefined;
    if (speculation && (mode & WRITES) === 0) return this.readSpeculatively(speculation, space, at, mode);
    const cell = this.touchLive(space, at, mode & WRITES);
    // Past a region's header, only the bitmap lies outside blocks, and it is never written plainly.
    if (cell.status === UNMANAGED && mode === PLAIN + WRITES && space.isRegion && at >= HEAP_START) {
      throw new Violation('out of bounds', `thread ${this.thread} wrote ${cell}, which is in no block`);
    }
    this.races.access(this.thread, cell, mode);
    if (mode & WRITES) this.disturb(cell, mode);
    return cell;
  }

  beginSpeculation(): void {
    this.speculations.set(this.thread, new Speculation(this.thread, this.races));
  }

  endSpeculation(confirmed: boolean): void {
    if (confirmed) this.speculations.get(this.thread)?.confirm();
    this.speculations.delete(this.thread);
  }

  accessAll(space: Space, at: number, count: number, mode: number): void {
    for (let i = 0; i < count; i++) this.access(space, at + i, mode);
  }

  accessLength(space: Space, writes: number): void {
    this.races.access(this.thread, this.cellAt(space, -1, writes), ATOMIC + writes);
  }

  /** Notes that the order of this step matters for the word, without any access to it. */
  touch(space: Space, at: number, writes: number): Cell {
    if (at >>> 0 !== at || at >= space.length) {
      throw new Violation('out of bounds', `thread ${this.thread} touched word ${at} of ${space.length}`);
    }
    return this.cellAt(space, at, writes);
  }

  allocated(space: Space, at: number, words: number): void {
    if (at % 4 !== 0) throw new Violation('out of bounds', `thread ${this.thread} allocated unaligned word ${at}`);
    for (let i = 0; i < words; i++) {
      const cell = this.touch(space, at + i, WRITES);
      if (cell.status > 0 || cell.status === INSIDE_BLOCK) {
        throw new Violation('overlapping allocation', `thread ${this.thread} allocated ${cell}, which is in use`);
      }
      cell.status = i === 0 ? words : INSIDE_BLOCK;
    }
  }

  freed(space: Space, at: number, words: number): void {
    const head = this.touch(space, at, WRITES);
    if (head.status !== words || words <= 0) {
      const problem = head.status === FREED ? 'a second time' : `as a block of ${words} words, which it is not`;
      throw new Violation('bad free', `thread ${this.thread} freed ${head} ${problem}`);
    }
    for (let i = 0; i < words; i++) {
      const cell = this.touch(space, at + i, WRITES);
      this.races.free(this.thread, cell);
      this.disturb(cell, 'free');
      cell.status = FREED;
      cell.value = POISON;
    }
  }

  regions(): SharedArrayBuffer[] {
    return this.spaces.filter(({ isRegion }) => isRegion).map(({ buffer }) => buffer);
  }

  liveBlocks(): Block[] {
    return this.spaces.flatMap((space) => space.liveBlocks());
  }

  usage(): Usage {
    return {
      used: this.liveBlocks().reduce((sum, block) => sum + block.words, 0),
      committed: this.spaces.reduce((sum, space) => sum + space.length, 0),
    };
  }

  /** A 53-bit hash of what this run has changed. */
  fingerprint(): number {
    let low = 0;
    let high = 0;
    for (const { id, value, status, savedValue, savedStatus } of this.touched) {
      if (value === savedValue && status === savedStatus) continue;
      const place = scramble(scramble(id + 1) + status);
      low = (low + scramble(place ^ value)) | 0;
      high = (high + scramble(place + scramble(value))) | 0;
    }
    return (high >>> 11) * 2 ** 32 + (low >>> 0);
  }

  private touchLive(space: Space, at: number, writes: number): Cell {
    const cell = this.touch(space, at, writes);
    if (cell.status !== FREED) return cell;
    throw new Violation('use after free', `thread ${this.thread} touched ${cell}, which is freed`);
  }

  private readSpeculatively(speculation: Speculation, space: Space, at: number, mode: number): Cell {
    speculation.read(() => this.touchLive(space, at, 0), mode);
    return this.touch(space, at, 0);
  }

  private disturb(cell: Cell, mode: number | 'free'): void {
    if (this.speculations.size === 0) return;
    for (const [thread, speculation] of this.speculations)
      if (thread !== this.thread) speculation.disturb(this.thread, cell, mode);
  }

  private cellAt(space: Space, at: number, writes: number): Cell {
    const cell = space.cells[at + 1] ?? this.addCell(space, at);
    if (cell.run !== this.run) {
      cell.run = this.run;
      cell.users = cell.modes = 0;
      cell.savedValue = cell.value;
      cell.savedStatus = cell.status;
      this.touched.push(cell);
    }
    this.touches.push(cell.id * 2 + writes);
    return cell;
  }

  private addCell(space: Space, at: number): Cell {
    const cell = new Cell(this.cellCount++, space, at);
    this.races.prepare(cell);
    while (space.cells.length <= at) space.cells.push(undefined);
    space.cells[at + 1] = cell;
    return cell;
  }
}

/** The finalizer of MurmurHash3. */
export function scramble(value: number): number {
  const a = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/*
 * The only module that touches shared memory, but for the locks' use of `words`.
 *
 * Positions are indexes of 32-bit words. A test scheduler replaces the methods of `Memory.prototype` to step between
 * accesses and watch them; in shipped code they inline to a bounds check and the access.
 *
 *   atomic       load  store  cas  compareExchange  exchange  add  and  or  and the `…64` forms
 *   plain        read  write  readDouble  writeDouble  clear  copy  readWith  writeWith  readInts  writeInts
 *                matches  lend
 *   indivisible  casNoted  orNoted  andNoted  move  writePair
 *   hint         lendRacy
 *   waiting      wait  waitAsync  notify
 *   size         size  grow
 *   notices      allocated  freed  recycled  divided
 *
 * Plain access is for memory that the thread owns, or that is published, immutable and protected from reuse. A word is
 * accessed atomically at one width only, since accesses of different widths do not synchronize with each other.
 *
 * An indivisible sequence is a few accesses with no call or loop in between. Engines stop a thread, or find its stack
 * full, only at calls and loops, so all of them happen or none. Other threads do not see them as one: but for the one
 * atomic access, they are plain, and for words that the caller owns. A `…Noted` method thus leaves a note of whether
 * its atomic access took effect. That access is itself a call: if it finds the stack full, the note is taken back, and
 * if the thread is terminated inside it, the note is as each method says.
 *
 * Views have a fixed length, because length-tracking views are many times slower. They are renewed when a position
 * lies past their end.
 */
import { copyInts } from './copy.ts';
import { ID } from './layout.ts';
import { pressureFor } from './pressure.ts';

const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);
const NO_VIEW: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(0));
const NO_LONGS: BigInt64Array = /* @__PURE__ */ new BigInt64Array(0);

/** Up to this many words, a plain loop is as fast as an unrolled one, and leaves the engine room to inline more. */
const MOST_LOOPED = 8;

/** The note of `casNoted` while it does not know whether its CAS has succeeded. */
export const IN_DOUBT = -1;

/** How a sleep on a word ended. */
export type WaitOutcome = 'ok' | 'not-equal' | 'timed-out';

/** Whether `Memory.wait` is allowed in this thread. */
export function threadMayBlock(): boolean {
  try {
    return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0) === 'not-equal';
  } catch {
    return false;
  }
}

/** One thread's access to one shared buffer. */
export class Memory {
  readonly buffer: SharedArrayBuffer;
  /** The bare view, for a lock that must let go with no stack for a call. It covers every word accessed so far. */
  words: Int32Array;
  /** The length of `words`. */
  private reach = 0;
  private bytes: Uint8Array = NO_BYTES;
  private longs: BigInt64Array = NO_LONGS;
  private longReach = 0;
  private view: DataView = NO_VIEW;
  private viewReach = 0;
  /** Only kept alive: see pressure.ts. */
  private pressure: ArrayBuffer | undefined;

  constructor(buffer: SharedArrayBuffer) {
    this.buffer = buffer;
    this.words = this.renew(-1);
  }

  /** Identifies the buffer in every thread, which its JavaScript object does not. */
  get id(): number {
    return (this.words[ID] as number) * 2 ** 21 + ((this.words[ID + 1] as number) >>> 11);
  }

  load(at: number): number {
    return Atomics.load(this.wordsTo(at), at);
  }

  store(at: number, value: number): void {
    Atomics.store(this.wordsTo(at), at, value);
  }

  /** Lends the view for plain reads of words that may be anyone's. Nothing may depend on what is read (prefetch.ts). */
  lendRacy(): Int32Array {
    return this.words;
  }

  /** `expected` must be a signed 32-bit integer. */
  cas(at: number, expected: number, value: number): boolean {
    return Atomics.compareExchange(this.wordsTo(at), at, expected, value) === expected;
  }

  compareExchange(at: number, expected: number, value: number): number {
    return Atomics.compareExchange(this.wordsTo(at), at, expected, value);
  }

  exchange(at: number, value: number): number {
    return Atomics.exchange(this.wordsTo(at), at, value);
  }

  add(at: number, delta: number): number {
    return Atomics.add(this.wordsTo(at), at, delta);
  }

  and(at: number, mask: number): number {
    return Atomics.and(this.wordsTo(at), at, mask);
  }

  or(at: number, mask: number): number {
    return Atomics.or(this.wordsTo(at), at, mask);
  }

  /**
   * As `cas`, and leaves `won` or 0 in the word `note`; a termination may leave `IN_DOUBT`. If the CAS succeeds, this
   * also zeroes the word `cleared`, and pushes `entry`, whose link is the word `link`, on the linked list that starts
   * in the word `head`. `cleared` and `head` lie below `note`. `cleared` and `entry` may be 0, for none.
   */
  casNoted(
    at: number,
    expected: number,
    value: number,
    note: number,
    won: number,
    cleared: number,
    entry: number,
    link: number,
    head: number,
  ): boolean {
    const words = this.wordsTo(Math.max(at | 0, note | 0, link | 0));
    let outcome = 0;
    words[note] = IN_DOUBT;
    try {
      if (Atomics.compareExchange(words, at, expected, value) !== expected) return false;
      if (cleared !== 0) words[cleared] = 0;
      if (entry !== 0) {
        words[link] = words[head] as number;
        words[head] = entry;
      }
      outcome = won;
      return true;
    } finally {
      words[note] = outcome;
    }
  }

  /** As `or`, and then writes `value` to `note` if none of the bits was set. A termination may omit the note. */
  orNoted(at: number, mask: number, note: number, value: number): number {
    const words = this.wordsTo(Math.max(at | 0, note | 0));
    const before = Atomics.or(words, at, mask);
    if ((before & mask) === 0) words[note] = value;
    return before;
  }

  /** Writes `value` to `note`, and then as `and`. A termination may leave only the note. */
  andNoted(at: number, mask: number, note: number, value: number): void {
    const words = this.wordsTo(Math.max(at | 0, note | 0));
    const before = words[note] as number;
    words[note] = value;
    try {
      Atomics.and(words, at, mask);
    } catch (error) {
      words[note] = before;
      throw error;
    }
  }

  /** Pops `entry`, whose link is the word `link`, off the linked list that starts in `from`, and pushes it on `to`. */
  move(entry: number, link: number, from: number, to: number): void {
    const words = this.wordsTo(Math.max(link | 0, from | 0, to | 0));
    words[from] = words[link] as number;
    words[link] = words[to] as number;
    words[to] = entry;
  }

  /** Writes two neighbouring words. */
  writePair(at: number, first: number, second: number): void {
    const words = this.wordsTo(at + 1);
    words[at] = first;
    words[at + 1] = second;
  }

  /** The 64-bit forms take an even position. */
  load64(at: number): bigint {
    return Atomics.load(this.longsTo(at), at >> 1);
  }

  store64(at: number, value: bigint): void {
    Atomics.store(this.longsTo(at), at >> 1, value);
  }

  compareExchange64(at: number, expected: bigint, value: bigint): bigint {
    return Atomics.compareExchange(this.longsTo(at), at >> 1, expected, value);
  }

  exchange64(at: number, value: bigint): bigint {
    return Atomics.exchange(this.longsTo(at), at >> 1, value);
  }

  add64(at: number, delta: bigint): bigint {
    return Atomics.add(this.longsTo(at), at >> 1, delta);
  }

  read(at: number): number {
    return this.wordsTo(at)[at] as number;
  }

  write(at: number, value: number): void {
    this.wordsTo(at)[at] = value;
  }

  /** A double in two words, at any position. */
  readDouble(at: number): number {
    return this.viewTo(at).getFloat64(at * 4, true);
  }

  writeDouble(at: number, value: number): void {
    this.viewTo(at).setFloat64(at * 4, value, true);
  }

  /** Whether `count` words from `at` on equal those of `expected` from `from` on. Stops at the first difference. */
  matches(at: number, expected: Int32Array, from: number, count: number): boolean {
    // A shorter value may end the buffer, and a word past its end matches nothing.
    const words = at + count > this.reach ? this.renew(at) : this.words;
    for (let i = 0; i < count; i++) if (words[at + i] !== expected[from + i]) return false;
    return true;
  }

  /** Lends the view, for plain reads of `count` words that lie `step` apart from `at` on, and of no others. */
  lend(at: number, count: number, step: number): Readonly<Int32Array> {
    return this.wordsTo(at + (count - 1) * step);
  }

  /** Zeroes `count` words. */
  clear(at: number, count: number): void {
    this.wordsTo(at + count - 1).fill(0, at, at + count);
  }

  /** Copies `count` words within the buffer. */
  copy(to: number, from: number, count: number): void {
    this.wordsTo(Math.max(to, from) + count - 1).copyWithin(to, from, from + count);
  }

  /**
   * What `copy` makes of the `count` bytes from word `at` on. It is lent a view, and may read the whole of their words.
   */
  readWith<T>(at: number, count: number, copy: (source: Uint8Array, start: number, end: number) => T): T {
    return copy(this.bytesTo(at * 4 + count), at * 4, at * 4 + count);
  }

  /** Has `copy` write `source` as `count` bytes from word `at` on. */
  writeWith<S>(
    at: number,
    count: number,
    source: S,
    copy: (target: Uint8Array, start: number, source: S) => void,
  ): void {
    copy(this.bytesTo(at * 4 + count), at * 4, source);
  }

  /** Copies `count` words into `target` from index `from` on. These two allocate nothing, which `subarray` would. */
  readInts(at: number, target: Int32Array | Uint32Array, from: number, count: number): void {
    copyInts(this.wordsTo(at + count - 1), at, target, from, count);
  }

  writeInts(at: number, source: Int32Array | Uint32Array, from: number, count: number): void {
    const words = this.wordsTo(at + count - 1);
    if (count > MOST_LOOPED) copyInts(source, from, words, at, count);
    else for (let i = 0; i < count; i++) words[at + i] = source[from + i] as number;
  }

  wait(at: number, expected: number, milliseconds: number): WaitOutcome {
    return Atomics.wait(this.wordsTo(at), at, expected, milliseconds);
  }

  /** Gives `undefined` where the engine has no `Atomics.waitAsync`. */
  waitAsync(at: number, expected: number, milliseconds: number): WaitOutcome | Promise<WaitOutcome> | undefined {
    return Atomics.waitAsync?.(this.wordsTo(at), at, expected, milliseconds).value;
  }

  /** Wakes the `count` threads that have slept longest on the word, by default all, and says how many there were. */
  notify(at: number, count?: number): number {
    return Atomics.notify(this.wordsTo(at), at, count);
  }

  /** The present length of the buffer in words. An atomic step, and slower than a load. */
  size(): number {
    return Math.floor(this.buffer.byteLength / 4);
  }

  /** Makes the buffer at least `words` long. False if the system has no memory for it. */
  grow(words: number): boolean {
    try {
      this.buffer.grow(words * 4);
    } catch {
      // Asking for less than the present length throws too: another thread grew it further.
      if (this.buffer.byteLength < words * 4) return false;
    }
    // Now, since optimized code is thrown away when one of its accesses is the first to renew the view.
    this.renew(words - 1);
    return true;
  }

  /** Tells a test scheduler that a block has been claimed. */
  allocated(_at: number, _words: number): void {}

  /** Tells a test scheduler that a block is about to become free. */
  freed(_at: number, _words: number): void {}

  /** Tells a test scheduler that a block counts as a new one from here on, though it has not been through the heap. */
  recycled(_at: number, _words: number): void {}

  /** Tells a test scheduler that a block has become two, of which the second starts at `rest`. */
  divided(_at: number, _rest: number): void {}

  /** A method of its own, so that each of them is small enough for the engine to inline wherever it is used. */
  private wordsTo(at: number): Int32Array {
    return at < this.reach ? this.words : this.renew(at);
  }

  private renew(at: number): Int32Array {
    const reach = Math.floor(this.buffer.byteLength / 4);
    if (at >= reach) throw new RangeError(`Shared memory is corrupt: word ${at} lies past its end`);
    this.words = new Int32Array(this.buffer, 0, reach);
    this.reach = reach;
    this.pressure = pressureFor(this.id, reach * 4) ?? this.pressure;
    return this.words;
  }

  private viewTo(at: number): DataView {
    return at < this.viewReach ? this.view : this.renewView(at);
  }

  private renewView(at: number): DataView {
    if (at + 1 >= this.reach) this.renew(at + 1);
    this.view = new DataView(this.buffer, 0, this.reach * 4);
    this.viewReach = this.reach - 1;
    return this.view;
  }

  private longsTo(at: number): BigInt64Array {
    if (at >= this.longReach) {
      if (at + 1 >= this.reach) this.renew(at + 1);
      this.longs = new BigInt64Array(this.buffer, 0, this.reach >> 1);
      this.longReach = this.reach & ~1;
    }
    return this.longs;
  }

  private bytesTo(end: number): Uint8Array {
    if (end > this.bytes.length) {
      if (end > this.reach * 4) this.renew(Math.ceil(end / 4) - 1);
      this.bytes = new Uint8Array(this.buffer, 0, this.reach * 4);
    }
    return this.bytes;
  }
}

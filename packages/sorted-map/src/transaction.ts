/* The map as one run of a transaction's callback sees it: a snapshot, with the callback's own writes laid over it. */
import { type Encoded, encodedWords, inlineWord, regionFull } from '@latchless/core';
import { refuseReentry } from '@latchless/core/keyed';
import { Key, type KeyText } from './key.ts';
import type { Order } from './order.ts';
import type { Bound, Cursor, Entry, Reader } from './reader.ts';
import type { Snapshot } from './snapshot.ts';
import { cursorOf, type RangeOptions, type Span, spanOf } from './span.ts';
import { type Write, WriteSet } from './write-set.ts';

const scratch: Key = /* @__PURE__ */ new Key();

export class Transaction {
  readonly order: Order;
  readonly writes: WriteSet = new WriteSet();
  /** Until the callback has ended. */
  isOpen = true;
  private readonly reader: Reader;
  private readonly snapshot: Snapshot;
  /** By where a range starts: a key up to which the transaction has written every key that the snapshot has. */
  private writtenUpTo: Map<string, Encoded> | undefined = undefined;

  constructor(reader: Reader, snapshot: Snapshot) {
    this.order = reader.order;
    this.reader = reader;
    this.snapshot = snapshot;
  }

  /** The value of `key`. If it is not `wanted`, anything but `undefined` may stand for it. Decode only a copy. */
  get(key: Encoded, wanted: boolean): Encoded | undefined {
    this.checkOpen();
    const text = this.textOf(key);
    const own = this.writes.get(text);
    if (own !== undefined) return own.value;
    if (!this.writes.isEmpty) this.snapshot.checkType(key);
    return this.snapshot.get(text, key, wanted);
  }

  /** Sets `key`, or deletes it if `value` is `undefined`. This reads nothing, so it conflicts with nothing. */
  write(key: Encoded, value: Encoded | undefined): void {
    const { memory, layout, region } = this.reader;
    this.checkOpen();
    refuseReentry(memory, key);
    const text = this.textOf(key);
    this.snapshot.requireType(key);
    const valueWords = value === undefined || inlineWord(value) !== 0 ? 0 : encodedWords(value);
    const words = value === undefined ? 0 : Math.max(layout.stride, text.length >> 1) + valueWords;
    const excess = this.writes.words + words - region.heap.maxWords;
    // Now, so that a callback which writes without end cannot fill its thread's heap first.
    if (excess > 0 && excess > (this.writes.get(text)?.words ?? 0)) throw regionFull(memory, "a transaction's writes");
    const grows = value !== undefined && (valueWords > 0 || !this.snapshot.hasFound(text));
    this.writes.put({ text, key, value, words, grows });
  }

  /** Checks the options at once, and yields `pick` of each entry. The `value` may be a dummy unless `withValues`. */
  range<T>(
    options: RangeOptions<unknown> | undefined,
    withValues: boolean,
    pick: (key: Encoded, value: Encoded) => T,
  ): Generator<T, undefined, unknown> {
    this.checkOpen();
    return this.walk(spanOf(this, 'range', options), withValues, pick);
  }

  checkType(key: Encoded): void {
    this.snapshot.checkType(key);
  }

  private checkOpen(): void {
    if (!this.isOpen) throw new TypeError('A transaction was used after its callback had ended');
  }

  private textOf(key: Encoded): KeyText {
    this.order.encode(key, scratch);
    return scratch.toText();
  }

  /** Merges the snapshot's entries with the writes. It looks those up at each step, since the loop may add some. */
  private *walk<T>(
    span: Span,
    withValues: boolean,
    pick: (key: Encoded, value: Encoded) => T,
  ): Generator<T, undefined, unknown> {
    const { reverse } = span;
    const cursor = cursorOf(span);
    const entries = this.undeleted(cursor, withValues);
    const isWithin = endTest(cursor.to, reverse);
    let entry: Entry | undefined;
    let last: Encoded | undefined;
    this.checkOpen();
    for (let left = span.limit; left > 0; this.checkOpen()) {
      if (entry === undefined || this.isDeleted(entry[0])) entry = entries.next().value;
      const write = this.writes.isEmpty ? undefined : this.writeAfter(last, cursor.from, reverse);
      const order = write !== undefined && isWithin(write.text) ? this.compare(write, entry, reverse) : 1;
      const next = order > 0 ? entry : ([write?.key, write?.value] as Entry);
      if (next === undefined) return;
      if (order >= 0) entry = undefined;
      last = next[0];
      left--;
      yield pick(next[0], next[1]);
    }
  }

  /**
   * The snapshot's entries, less the deleted ones. It remembers those that a range starts with, so that a
   * callback which takes the first key again and again does not pass all the earlier ones each time.
   */
  private *undeleted(cursor: Cursor, withValues: boolean): Generator<Entry, undefined, unknown> {
    const { from, reverse } = cursor;
    const start = `${reverse} ${from.inclusive} ${from.key.edge === 0 ? `key ${from.key.toText()}` : from.key.edge}`;
    const passed = this.writtenUpTo?.get(start);
    const rest = passed === undefined ? cursor : { ...cursor, from: { key: new Key(), inclusive: false } };
    if (passed !== undefined) this.reader.resumeAfter(rest, passed);
    let isAtStart = true;
    for (const entry of this.snapshot.scan(rest, withValues)) {
      if (!this.isDeleted(entry[0])) {
        isAtStart = false;
        yield entry;
      } else if (isAtStart) {
        this.writtenUpTo ??= new Map();
        this.writtenUpTo.set(start, entry[0]);
      }
    }
  }

  private isDeleted(key: Encoded): boolean {
    const write = this.writes.isEmpty ? undefined : this.writes.get(this.textOf(key));
    return write !== undefined && write.value === undefined;
  }

  /** The next write after the key `last`, or if there has been none, the first from `start` on. */
  private writeAfter(last: Encoded | undefined, start: Bound, reverse: boolean): Write | undefined {
    const { writes } = this;
    if (last !== undefined) return writes.nearest(this.textOf(last), false, reverse);
    if (start.key.edge === 0) return writes.nearest(start.key.toText(), start.inclusive, reverse);
    return start.key.edge > 0 === reverse ? writes.first(reverse) : undefined;
  }

  /** Negative, zero or positive as a walk comes to the write before the entry, at it, or after it. */
  private compare(write: Write, entry: Entry | undefined, reverse: boolean): number {
    if (entry === undefined) return -1;
    const text = this.textOf(entry[0]);
    return write.text === text ? 0 : write.text < text === reverse ? 1 : -1;
  }
}

/** Tells whether a walk comes to a key before it has passed `end`. */
function endTest({ key, inclusive }: Bound, reverse: boolean): (text: KeyText) => boolean {
  if (key.edge !== 0) return () => key.edge < 0 === reverse;
  const end = key.toText();
  return (text) => (text === end ? inclusive : text > end === reverse);
}

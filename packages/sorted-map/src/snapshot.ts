/*
 * What one run of a transaction's callback has read, and the root under which all of it is true (T1 in transactor.ts).
 *
 * A read counts only if that root is still the map's afterwards. If it is not, the snapshot moves to the new root, by
 * making every earlier read again. It compares values, not nodes, so writes to other keys of a leaf are no conflict.
 */
import { type Address, type Encoded, NIL, type Shield, tuning } from '@latchless/core';
import { identicalEncoded } from '@latchless/core/encoding';
import { Key, type KeyText } from './key.ts';
import { TOP } from './layout.ts';
import type { Priority } from './priority.ts';
import { BATCH_GROWTH, type Cursor, type Entry, type Reader } from './reader.ts';

/** Thrown through the callback, which cannot be given an answer that agrees with what it has read. */
const CONFLICT: Error = /* @__PURE__ */ new Error(
  'Another thread changed what this transaction had read, so its callback will run again',
);

interface Lookup {
  readonly key: Encoded;
  /** If not, `true` stands for any value. */
  readonly wanted: boolean;
  readonly value: Encoded | undefined;
}

/** Without values, `values` stays empty. */
interface Batch {
  readonly keys: Encoded[];
  readonly values: Encoded[];
}

/** The entries of a range that have been given out, and whether its end has been. */
interface Scan extends Batch {
  readonly range: Cursor;
  readonly withValues: boolean;
  ended: boolean;
}

/** `unchecked` until the reads have been made under the root; after a `conflict` they never can be. */
type State = 'unchecked' | 'checked' | 'conflict';

const resumed: Key = /* @__PURE__ */ new Key();

export class Snapshot {
  private readonly reader: Reader;
  private readonly shield: Shield;
  private readonly priority: Priority;
  private state: State = 'unchecked';
  private root: Address = NIL;
  private moves = 0;
  private readonly lookups: Map<KeyText, Lookup> = new Map();
  private readonly scans: Scan[] = [];
  /** A key that the transaction writes, in a map whose keys could be of another type. */
  private sample: Encoded | undefined = undefined;

  constructor(reader: Reader, shield: Shield, priority: Priority) {
    this.reader = reader;
    this.shield = shield;
    this.priority = priority;
  }

  get hasConflict(): boolean {
    return this.state === 'conflict';
  }

  /** The value of `key`. If it is not `wanted`, `true` may stand for it. Throws at a conflict, as every read does. */
  get(text: KeyText, key: Encoded, wanted: boolean): Encoded | undefined {
    const known = this.lookups.get(text);
    if (known !== undefined && (known.wanted || !wanted)) return known.value;
    const value = this.read(() => this.lookUp(key, wanted));
    this.lookups.set(text, { key, wanted, value });
    return value;
  }

  /** Whether `get` has found the key. */
  hasFound(text: KeyText): boolean {
    return this.lookups.get(text)?.value !== undefined;
  }

  /** The entries of `range`, which it leaves as it is. Only those that are asked for count as read. */
  *scan(range: Cursor, withValues: boolean): Generator<Entry, undefined, unknown> {
    const scan: Scan = { range, withValues, keys: [], values: [], ended: false };
    this.scans.push(scan);
    for (let most = tuning.firstRangeBatch; !scan.ended; most *= BATCH_GROWTH) {
      const { keys, values } = this.read(() => this.collect(scan, scan.keys.length, most));
      scan.ended = keys.length === 0;
      // What was read ahead may not be true under another root.
      for (let i = 0, { moves } = this; i < keys.length && moves === this.moves; i++) {
        if (withValues) scan.values[scan.keys.length] = values[i] as Encoded;
        scan.keys.push(keys[i] as Encoded);
        yield [keys[i] as Encoded, withValues ? (values[i] as Encoded) : true];
      }
    }
  }

  /** Refuses a key of another type than the map's keys, or than those that the transaction writes. */
  checkType(key: Encoded): void {
    const { order } = this.reader;
    if (!order.mixesTypes) return;
    if (this.sample === undefined) this.read(() => this.lookUp(key, false));
    else order.checkTypes(key, this.sample);
  }

  /** As `checkType`, for a key to write. From now on the map's keys must stay of its type. */
  requireType(key: Encoded): void {
    this.checkType(key);
    if (this.reader.order.mixesTypes) this.sample ??= key;
  }

  /** A root under which all the reads are true, if it is still the map's; or `undefined` after a conflict. */
  validRoot(): Address | undefined {
    if (this.state === 'unchecked') {
      this.moves++;
      this.root = this.reader.path.keepRoot(this.shield);
      this.state = this.isStillTrue() ? 'checked' : 'conflict';
    }
    return this.state === 'checked' ? this.root : undefined;
  }

  /** Notes that the root has been swapped, or is no longer protected. */
  invalidate(): void {
    this.state = 'unchecked';
    this.priority.setBack(this.shield);
  }

  private read<T>(look: () => T): T {
    for (; this.validRoot() !== undefined; this.invalidate()) {
      try {
        const result = look();
        if (this.isCurrent()) return result;
      } catch (error) {
        // A key of the wrong type is an answer too, which counts only if it was found under the root.
        if (!(error instanceof TypeError) || this.isCurrent()) throw error;
      }
    }
    throw CONFLICT;
  }

  private isCurrent(): boolean {
    return this.reader.memory.load(TOP) === this.root;
  }

  private isStillTrue(): boolean {
    try {
      if (this.sample !== undefined) this.lookUp(this.sample, false);
      for (const { key, wanted, value } of this.lookups.values()) {
        if (!isSame(this.lookUp(key, wanted), value)) return false;
      }
      return this.scans.every((scan) => this.isStillScanned(scan));
    } catch (error) {
      if (error instanceof TypeError) return false;
      throw error;
    }
  }

  private isStillScanned(scan: Scan): boolean {
    const { length } = scan.keys;
    for (let at = 0; at < length || scan.ended; ) {
      const { keys, values } = this.collect(scan, at, Math.max(1, length - at));
      if (keys.length === 0) return at === length;
      for (let i = 0; i < keys.length; i++, at++) {
        if (!isSame(keys[i], scan.keys[at]) || !isSame(values[i], scan.values[at])) return false;
      }
    }
    return true;
  }

  /** No hazard keeps `NIL` from coming back. So here and in `collect`, an empty snapshot does not look at the map. */
  private lookUp(key: Encoded, wanted: boolean): Encoded | undefined {
    return this.root === NIL ? undefined : this.reader.getShielded(this.shield, key, wanted);
  }

  /** Up to `most` entries that follow the first `skipped` of a scan. None only at the end of its range. */
  private collect(scan: Scan, skipped: number, most: number): Batch {
    const { reader } = this;
    const { from, to, reverse } = scan.range;
    const cursor: Cursor = { from: { key: resumed, inclusive: from.inclusive }, to, reverse, done: this.root === NIL };
    if (skipped === 0) resumed.copyFrom(from.key);
    else reader.resumeAfter(cursor, scan.keys[skipped - 1] as Encoded);
    const batch: Batch = { keys: [], values: [] };
    const values = scan.withValues ? batch.values : undefined;
    while (batch.keys.length === 0 && !cursor.done) {
      batch.keys.length = reader.collectShielded(this.shield, cursor, most, batch.keys, values);
    }
    return batch;
  }
}

function isSame(a: Encoded | undefined, b: Encoded | undefined): boolean {
  return a === undefined || b === undefined ? a === b : identicalEncoded(a, b);
}

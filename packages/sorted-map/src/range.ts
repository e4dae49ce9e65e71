/* Ranges: their options, and walking, counting and deleting them. */
import { checkInteger, checkOptions, copyEncoded, type Encoded, show, tuning } from '@latchless/core';
import { BLIND, isUpdating, refuseReentry } from '@latchless/core/keyed';
import { placeOf } from './bound.ts';
import { Key } from './key.ts';
import type { Bound, Cursor, Reader } from './reader.ts';
import type { Tree } from './tree.ts';

/** What the keys of type `K` can start with: the start of a string or of bytes, or the first fields of a tuple. */
export type KeyPrefix<K> = K extends string
  ? string
  : K extends Uint8Array
    ? Uint8Array
    : K extends readonly [...infer Start, unknown]
      ? Readonly<K> | (Start extends [] ? readonly [] : KeyPrefix<Start>)
      : K extends readonly unknown[]
        ? Readonly<K>
        : never;

/** What keys of type `K` can be compared with: a key, any number if they are numeric, or the first fields of a tuple. */
export type KeyBound<K> =
  | K
  | (K extends number
      ? number
      : K extends bigint
        ? number | bigint
        : K extends readonly unknown[]
          ? KeyPrefix<{ [I in keyof K]: KeyBound<K[I]> }>
          : never);

/** Which keys `range`, `count` and `deleteRange` take. A key must meet every condition that is there. */
export interface RangeOptions<K> {
  /** Only keys above this one. */
  gt?: KeyBound<K> | undefined;
  /** Only this key and those above it. */
  gte?: KeyBound<K> | undefined;
  /** Only keys below this one. */
  lt?: KeyBound<K> | undefined;
  /** Only this key and those below it. */
  lte?: KeyBound<K> | undefined;
  /** Only keys that start with this: the start of a string or of bytes, or the first fields of a tuple. */
  prefix?: KeyPrefix<K> | undefined;
  /** Starts from the greatest key. The conditions mean the same either way. */
  reverse?: boolean | undefined;
  /** Stops after this many. */
  limit?: number | undefined;
}

const OPTIONS: readonly string[] = ['gt', 'gte', 'lt', 'lte', 'prefix', 'reverse', 'limit'];
const BATCH_GROWTH = 4;

/** The options of a range, checked. */
interface Span {
  readonly low: Bound;
  readonly high: Bound;
  readonly reverse: boolean;
  readonly limit: number;
}

/** Checks the options at once, and yields `pick` of each entry. The `value` is a dummy unless `withValues`. */
export function range<T>(
  reader: Reader,
  options: RangeOptions<unknown> | undefined,
  withValues: boolean,
  pick: (key: Encoded, value: Encoded) => T,
): Generator<T, undefined, unknown> {
  return walk(reader, spanOf(reader, 'range', options), withValues, pick);
}

export function count(tree: Tree, options: RangeOptions<unknown> | undefined): number {
  const { low, high, limit } = spanOf(tree, 'count', options);
  return tree.count({ from: low, to: high, reverse: false, done: false }, limit);
}

/** Gives the number of keys that this call deleted. */
export function deleteRange(tree: Tree, options: RangeOptions<unknown> | undefined): number {
  let keys: Iterable<Encoded> = keysIn(tree, spanOf(tree, 'deleteRange', options));
  if (isUpdating(tree.memory)) {
    // An update callback must not delete its own key, and is refused before it has deleted any other.
    keys = Array.from(keys);
    for (const key of keys) refuseReentry(tree.memory, key);
  }
  let deleted = 0;
  for (const key of keys) if (tree.write(key, undefined, BLIND) !== undefined) deleted++;
  return deleted;
}

function spanOf(reader: Reader, call: string, options: RangeOptions<unknown> | undefined): Span {
  const { order } = reader;
  const { gt, gte, lt, lte, prefix, reverse = false, limit = Infinity } = checkOptions(call, options, OPTIONS);
  if (typeof reverse !== 'boolean') throw new TypeError(`reverse must be true or false, not ${show(reverse)}`);
  if (limit !== Infinity) checkInteger('limit', limit, 0, Number.MAX_SAFE_INTEGER);
  const low: Bound = { key: new Key(-1), inclusive: true };
  const high: Bound = { key: new Key(1), inclusive: false };
  if (prefix !== undefined) order.encodePrefix(checked(reader, order.encodedPrefix(prefix)), low.key, high.key);
  if (gte !== undefined) narrow(reader, low, 1, gte, true);
  if (gt !== undefined) narrow(reader, low, 1, gt, false);
  if (lte !== undefined) narrow(reader, high, -1, lte, true);
  if (lt !== undefined) narrow(reader, high, -1, lt, false);
  return { low, high, reverse, limit };
}

/** A lookup refuses a key of another type than the map's. */
function checked(reader: Reader, encoded: Encoded): Encoded {
  if (reader.order.mixesTypes) reader.get(encoded, false);
  return encoded;
}

const candidate: Key = /* @__PURE__ */ new Key();

/** Moves `bound` to `key` if that lies `inward` of it: 1 for above, -1 for below. */
function narrow(reader: Reader, bound: Bound, inward: number, key: unknown, inclusive: boolean): void {
  const place = placeOf(reader.order.coder, key, inclusive, inward < 0);
  checked(reader, place.start);
  reader.order.encodePlace(place, candidate);
  const order = candidate.compare(bound.key) * inward;
  if (order < 0) return;
  bound.inclusive = place.inclusive && (order > 0 || bound.inclusive);
  bound.key.copyFrom(candidate);
}

function cursorOf({ low, high, reverse }: Span): Cursor {
  return { from: reverse ? high : low, to: reverse ? low : high, reverse, done: false };
}

/** Reads a batch ahead. If this thread writes to the map between two steps, the rest of the batch is read again. */
function* walk<T>(
  reader: Reader,
  span: Span,
  withValues: boolean,
  pick: (key: Encoded, value: Encoded) => T,
): Generator<T, undefined, unknown> {
  const { ownWrites } = reader;
  const cursor = cursorOf(span);
  let most = tuning.firstRangeBatch;
  for (let left = span.limit; left > 0 && !cursor.done; ) {
    const keys: Encoded[] = [];
    const values: Encoded[] = withValues ? [] : keys;
    const writes = ownWrites.count;
    reader.collect(cursor, Math.min(most, left), keys, withValues ? values : undefined);
    most *= BATCH_GROWTH;
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i] as Encoded;
      left--;
      // The loop may change the bytes that it is given.
      yield pick(copyEncoded(key), values[i] as Encoded);
      if (ownWrites.count === writes) continue;
      reader.resumeAfter(cursor, key);
      cursor.done = false;
      most = 1;
      break;
    }
  }
}

/** As `walk`, for a caller that writes only to keys that it has been given, and so can keep each batch. */
function* keysIn(reader: Reader, span: Span): Generator<Encoded, undefined, unknown> {
  const cursor = cursorOf(span);
  for (let left = span.limit; left > 0 && !cursor.done; ) {
    const keys: Encoded[] = [];
    reader.collect(cursor, left, keys, undefined);
    left -= keys.length;
    yield* keys;
  }
}

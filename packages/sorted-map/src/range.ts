/* Walking, counting and deleting ranges. */
import { copyEncoded, type Encoded, tuning } from '@latchless/core';
import { BLIND, isUpdating, refuseReentry } from '@latchless/core/keyed';
import { refuseInTransaction } from './in-transaction.ts';
import { BATCH_GROWTH, type Reader } from './reader.ts';
import { cursorOf, type RangeOptions, type Span, spanOf } from './span.ts';
import type { Tree } from './tree.ts';

/** Checks the options at once, and yields `pick` of each entry. The `value` is a dummy unless `withValues`. */
export function range<T>(
  reader: Reader,
  options: RangeOptions<unknown> | undefined,
  withValues: boolean,
  pick: (key: Encoded, value: Encoded) => T,
): Generator<T, undefined, unknown> {
  return walk(reader, spanOfMap(reader, 'range', options), withValues, pick);
}

export function count(tree: Tree, options: RangeOptions<unknown> | undefined): number {
  const { low, high, limit } = spanOfMap(tree, 'count', options);
  return tree.count({ from: low, to: high, reverse: false, done: false }, limit);
}

/** Gives the number of keys that this call deleted. */
export function deleteRange(tree: Tree, options: RangeOptions<unknown> | undefined): number {
  let keys: Iterable<Encoded> = keysIn(tree, spanOfMap(tree, 'deleteRange', options));
  if (isUpdating(tree.memory)) {
    // An update callback must not delete its own key, and is refused before it has deleted any other.
    keys = Array.from(keys);
    for (const key of keys) refuseReentry(tree.memory, key);
  }
  let deleted = 0;
  for (const key of keys) if (tree.write(key, undefined, BLIND) !== undefined) deleted++;
  return deleted;
}

function spanOfMap(reader: Reader, call: string, options: RangeOptions<unknown> | undefined): Span {
  refuseInTransaction(reader.memory);
  return spanOf(reader, call, options);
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

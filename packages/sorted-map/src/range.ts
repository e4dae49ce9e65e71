/* Walking, counting and deleting ranges. */
import type { Encoded } from '@latchless/core';
import { BLIND, isUpdating, refuseReentry } from '@latchless/core/keyed';
import { refuseInTransaction } from './in-transaction.ts';
import { type Parts, RangeIterator } from './range-iterator.ts';
import type { Reader } from './reader.ts';
import { cursorOf, type RangeOptions, type Span, spanOf } from './span.ts';
import type { Tree } from './tree.ts';

/** Checks the options at once. */
export function range<T>(
  tree: Tree,
  options: RangeOptions<unknown> | undefined,
  parts: Parts,
): Generator<T, undefined, unknown> {
  const iterator = new RangeIterator(tree, spanOfMap(tree, 'range', options), parts);
  return iterator as unknown as Generator<T, undefined, unknown>;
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

/** For a caller that writes only to keys that it has been given, and so can keep each batch. */
function* keysIn(reader: Reader, span: Span): Generator<Encoded, undefined, unknown> {
  const cursor = cursorOf(span);
  for (let left = span.limit; left > 0 && !cursor.done; ) {
    const keys: Encoded[] = [];
    keys.length = reader.collect(cursor, left, keys, undefined);
    left -= keys.length;
    yield* keys;
  }
}

/* The options of a range, and checking them. */
import { checkInteger, checkOptions, type Encoded, show } from '@latchless/core';
import { placeOf } from './bound.ts';
import { Key } from './key.ts';
import type { Order } from './order.ts';
import type { Bound, Cursor } from './reader.ts';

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

/** The options of a range, checked. */
export interface Span {
  readonly low: Bound;
  readonly high: Bound;
  readonly reverse: boolean;
  readonly limit: number;
}

/** What checks the bounds of a range: a map, or a transaction on one. */
interface KeyChecker {
  readonly order: Order;
  checkType(key: Encoded): void;
}

export function spanOf(checker: KeyChecker, call: string, options: RangeOptions<unknown> | undefined): Span {
  const { order } = checker;
  const { gt, gte, lt, lte, prefix, reverse = false, limit = Infinity } = checkOptions(call, options, OPTIONS);
  if (typeof reverse !== 'boolean') throw new TypeError(`reverse must be true or false, not ${show(reverse)}`);
  if (limit !== Infinity) checkInteger('limit', limit, 0, Number.MAX_SAFE_INTEGER);
  const low: Bound = { key: new Key(-1), inclusive: true };
  const high: Bound = { key: new Key(1), inclusive: false };
  if (prefix !== undefined) {
    const start = order.encodedPrefix(prefix);
    checker.checkType(start);
    order.encodePrefix(start, low.key, high.key);
  }
  if (gte !== undefined) narrow(checker, low, 1, gte, true);
  if (gt !== undefined) narrow(checker, low, 1, gt, false);
  if (lte !== undefined) narrow(checker, high, -1, lte, true);
  if (lt !== undefined) narrow(checker, high, -1, lt, false);
  return { low, high, reverse, limit };
}

const candidate: Key = /* @__PURE__ */ new Key();

/** Moves `bound` to `key` if that lies `inward` of it: 1 for above, -1 for below. */
function narrow(checker: KeyChecker, bound: Bound, inward: number, key: unknown, inclusive: boolean): void {
  const place = placeOf(checker.order.coder, key, inclusive, inward < 0);
  checker.checkType(place.start);
  checker.order.encodePlace(place, candidate);
  const order = candidate.compare(bound.key) * inward;
  if (order < 0) return;
  bound.inclusive = place.inclusive && (order > 0 || bound.inclusive);
  bound.key.copyFrom(candidate);
}

export function cursorOf({ low, high, reverse }: Span): Cursor {
  return { from: reverse ? high : low, to: reverse ? low : high, reverse, done: false };
}

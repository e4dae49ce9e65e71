/* The checks of calls on many keys. `call` is the public method's name. */
import { isObject } from '../base/objects.ts';
import { show } from '../base/show.ts';

export function checkIterable<T>(call: string, items: Iterable<T>): Iterable<T> {
  if (typeof items?.[Symbol.iterator] === 'function') return items;
  throw new TypeError(`${call} takes an array or another iterable, not ${show(items)}`);
}

export function checkPair<K, V>(call: string, entry: readonly [K, V]): readonly [K, V] {
  if (isObject(entry)) return entry;
  throw new TypeError(`${call} takes [key, value] pairs`);
}

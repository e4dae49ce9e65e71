/* Calls on many keys. Each item is dealt with before the next is asked for, so those before a bad one are done. */
import { checkIterable, checkPair } from '@latchless/core/keyed';

/** `call` is the public method's name. */
export function setAll<K, V>(
  map: { set(key: K, value: V): unknown },
  call: string,
  entries: Iterable<readonly [K, V]>,
): void {
  for (const entry of checkIterable(call, entries)) map.set(checkPair(call, entry)[0], entry[1]);
}

/** Gives the number of keys that were new. */
export function addAll<K>(set: { add(key: K): boolean }, call: string, keys: Iterable<K>): number {
  let added = 0;
  for (const key of checkIterable(call, keys)) if (set.add(key)) added++;
  return added;
}

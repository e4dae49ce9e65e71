import type { Coder } from '../codecs/coder.ts';
import { whileUpdating } from '../structure/reentry.ts';
import { copyEncoded, type Encoded } from '../values/encoded.ts';
import { IF_ABSENT, IF_IDENTICAL, type KeyedStore } from './store.ts';

/** The loop of `compute` and its kin: replaces the value of `key` by what `update` makes of it, and gives a copy. */
export function updateKey<V>(
  store: KeyedStore,
  key: Encoded,
  update: (old: V | undefined) => V | undefined,
  values: Coder<V> = store.values as Coder<V>,
): V | undefined {
  for (;;) {
    const old = store.get(key, true);
    // The callback may change what it is handed, and `old` must stay as it was read.
    const value = whileUpdating(store.memory, key, update, old === undefined ? old : values.decode(copyEncoded(old)));
    const next = value === undefined ? undefined : values.encode(value);
    const found = store.write(key, next, old === undefined ? IF_ABSENT : IF_IDENTICAL, old);
    if ((found === undefined) === (old === undefined)) return next === undefined ? undefined : values.decode(next);
  }
}

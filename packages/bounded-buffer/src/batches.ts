/* The arguments of the batch calls. */
import { type Coder, type Encoded, show } from '@latchless/core';
import type { Batch } from './queue.ts';

/** The typed array that `drainInto` takes for items of type `V`: the one that matches the buffer's codec. */
export type DrainTarget<V> = V extends number
  ? Int32Array | Uint32Array | Float32Array | Float64Array
  : V extends bigint
    ? BigInt64Array
    : never;

/** The name of the typed array whose elements are exactly the codec's values. */
export function arrayNameOf({ kind }: Coder): string | undefined {
  if (kind === 'int32') return 'Int32Array';
  if (kind === 'uint32') return 'Uint32Array';
  if (kind === 'float32') return 'Float32Array';
  if (kind === 'float64') return 'Float64Array';
  return kind === 'bigint64' ? 'BigInt64Array' : undefined;
}

/** By name and not by `instanceof`, which fails across realms. */
function nameOf(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? (value as Int32Array)[Symbol.toStringTag] : undefined;
}

/** Gives `items` itself if it is a typed array that matches the codec. Otherwise encodes its first `max` items. */
export function batchOf<V>(items: Iterable<V>, coder: Coder<V>, arrayName: string | undefined, max: number): Batch {
  const name = nameOf(items);
  const exact = name === arrayName || (name === 'Float32Array' && arrayName === 'Float64Array');
  if (exact && name !== undefined && name !== 'BigInt64Array') return items as unknown as Batch;
  if (typeof items !== 'object' || typeof items?.[Symbol.iterator] !== 'function') {
    throw new TypeError(`offerAll takes an array, a typed array or another iterable object, not ${show(items)}`);
  }
  const encodedValues: Encoded[] = [];
  for (const item of items) if (encodedValues.push(coder.encode(item)) >= max) break;
  return encodedValues;
}

export function checkTarget(target: unknown, coder: Coder, arrayName: string | undefined): void {
  if (arrayName === undefined) {
    throw new TypeError(
      `drainInto needs the int32, uint32, float32, float64 or bigint64 codec, not ${coder.name}; use drain`,
    );
  }
  if (nameOf(target) !== arrayName) {
    throw new TypeError(`drainInto takes a typed array of the ${coder.name} codec, ${arrayName}, not ${show(target)}`);
  }
}

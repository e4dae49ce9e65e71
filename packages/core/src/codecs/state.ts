/* What equality and digests look at in a decoded object. */
import { isKeyedArray } from './deserialize.ts';

/** Whether the object is all in its items, few of which are holes. Floats are here because equal ones differ in bits. */
export function isList(value: object): value is ArrayLike<unknown> {
  if (Array.isArray(value)) return !isKeyedArray(value);
  return ArrayBuffer.isView(value) && (value as Float64Array)[Symbol.toStringTag].startsWith('Float');
}

/** For an object that is no list: a simpler value that stands for it, or `undefined` if its entries do. */
export function stateOf(value: object): unknown {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof Date) return value.getTime();
  if (value instanceof RegExp) return String(value);
  if (value instanceof Error) {
    return Object.fromEntries(Object.getOwnPropertyNames(value).map((key) => [key, Reflect.get(value, key)]));
  }
  const boxed =
    value instanceof Number || value instanceof String || value instanceof Boolean || value instanceof BigInt;
  return boxed ? value.valueOf() : undefined;
}

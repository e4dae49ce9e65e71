/**
 * The bytes of `array` as another kind of array. A function, so that a bundler can drop an unused constant made by it.
 */
export function overlay<T>(Class: new (buffer: ArrayBufferLike) => T, array: ArrayBufferView): T {
  return new Class(array.buffer);
}

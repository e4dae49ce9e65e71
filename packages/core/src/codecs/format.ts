/*
 * The words of a serialized object. Each value starts with one word:
 *
 *   iiiiiiii iiiiiiii iiiiiiii iiiiiii1   an integer of 31 bits
 *   nnnnnnnn nnnnnnnn nnnnnnnn nnntttt0   a tag, and a number n
 *
 *   CONSTANT      n is an index of `CONSTANTS`
 *   DOUBLE, LONG  then two words: a number, a bigint that fits 64 bits
 *   TEXT          then n / 2 code units, padded with zeros: a byte each, or two if n is odd
 *   PART          the next part, whatever encoded value it is
 *   INSTANCE      n says of what:
 *     DATE          then two words: its time
 *     REGEXP        then two strings: its source and flags
 *     BOXED         then a primitive
 *     BUFFER        the next part is the bytes of an ArrayBuffer; then its maxByteLength, or undefined
 *     ERROR         then an index of `ERRORS`, and two lists of properties: the hidden ones and the enumerable ones
 *     WITH_FIELDS   then an ARRAY or a SPARSE, which is the same object, and a list of its other properties
 *   VIEW          the next part is the bytes of a typed array or DataView; n is an index of `VIEWS`
 *   ARRAY, SET    then n values
 *   SPARSE        then the length, and n pairs of an index and a value
 *   MAP           then n pairs of values
 *   DICTIONARY    then n pairs of a key and a value; NULL_DICTIONARY has no prototype
 *   SHAPE         then n words that list keys (shapes.ts), and a value for each key
 *   RECORD        then a value for each key of the nth SHAPE
 *   SEEN          the nth object, counting each when it starts
 *
 * A list of properties is a word with their number, and then pairs of a key and a value.
 *
 * Everything that a value needs is in it, so it takes nothing from a table that threads would have to share or that
 * could fill up. Long strings and bytes are parts, which go straight between the caller and shared memory.
 *
 * A typed value (of a struct, tuple or array) is its fields one after another, with neither keys nor brackets. It uses
 * the first five tags only. An array starts with its length, and an absent field is `undefined`.
 */
import { overlay } from '../memory/overlay.ts';

export const CONSTANT = 0;
export const DOUBLE = 2;
export const LONG = 4;
export const TEXT = 6;
export const PART = 8;
export const INSTANCE = 10;
export const VIEW = 12;
export const ARRAY = 14;
export const SET = 16;
export const SPARSE = 18;
export const MAP = 20;
export const DICTIONARY = 22;
export const NULL_DICTIONARY = 24;
export const SHAPE = 26;
export const RECORD = 28;
export const SEEN = 30;

export const TAG_WIDTH = 5;
export const TAG_BITS = 31;
export const MAX_NUMBER = 0x7ffffff;

export const CONSTANTS = [undefined, null, false, true] as const;
/** The whole words of the constants. */
export const UNDEFINED = 0;
export const NULL = 32;
export const FALSE = 64;
export const TRUE = 96;

/** The whole first words of instances. */
export const DATE = 10;
export const REGEXP = 42;
export const BOXED = 74;
export const BUFFER = 106;
export const ERROR = 138;
export const WITH_FIELDS = 170;

/** How deep objects may nest in a structured value. */
export const MAX_DEPTH = 256;

export const VIEWS: readonly string[] = [
  'Uint8Array',
  'Buffer',
  'Float64Array',
  'Float32Array',
  'Int32Array',
  'Uint32Array',
  'Int16Array',
  'Uint16Array',
  'Int8Array',
  'Uint8ClampedArray',
  'BigInt64Array',
  'BigUint64Array',
  'Float16Array',
  'DataView',
];

export const ERRORS: readonly string[] = [
  'Error',
  'TypeError',
  'RangeError',
  'SyntaxError',
  'ReferenceError',
  'EvalError',
  'URIError',
  'AggregateError',
  'SuppressedError',
];

/** Whether a number is an integer of 31 bits, and not -0. */
export function isSmall(value: number): boolean {
  return (value << 1) >> 1 === value && (value !== 0 || 1 / value > 0);
}

/** A double, and its two words. */
export const double: Float64Array = /* @__PURE__ */ new Float64Array(1);
export const halves: Int32Array = /* @__PURE__ */ overlay(Int32Array, double);

/*
 * Shapes: the lists of keys that plain objects have. A value stores each of its shapes once. A thread caches the shapes
 * that it has met, so that it neither encodes nor decodes the same keys again, and empties the cache when it is full.
 *
 * Keys are encoded as bytes, four to a word: a code unit below 128 as it is, any other as ESCAPE and two bytes, and END
 * after each key.
 */
import { damaged } from '../values/encoded-layout.ts';
import { Builder } from './builder.ts';
import type { FieldWriter } from './fields.ts';

const ESCAPE = 0x80;
const END = 0x81;

/** An object with more or longer keys is taken for a dictionary, whose keys are unlikely to come again. */
const MOST_KEYS = 128;
const MOST_UNITS = 1536;
const MOST_SHAPES = 1024;
/** How many shapes are kept for one sketch: a cheap hash of each key's length and last unit. */
const MOST_ALIKE = 4;

/** Where the values of a record come from. */
interface Source {
  value(): unknown;
}

const nextValue = (source: Source): unknown => source.value();

export class Shape {
  readonly keys: readonly string[];
  readonly encodedKeys: readonly number[];
  readonly builder: Builder<Source>;
  /** The serial number of the last value that stored it, and which of that value's shapes it was. */
  writtenIn = 0;
  index = 0;
  /** How often it has been written, until it has a writer of its own. */
  writes = 0;
  writer: FieldWriter | undefined = undefined;

  constructor(keys: readonly string[], encodedKeys: readonly number[]) {
    this.keys = keys;
    this.encodedKeys = encodedKeys;
    this.builder = new Builder(keys, nextValue);
  }
}

const bySketch: Map<number, Shape[]> = /* @__PURE__ */ new Map();
const byHash: Map<number, Shape> = /* @__PURE__ */ new Map();

/** Records mostly come in runs of one shape. */
let latest: Shape | undefined;

/** The shape with these keys, or `undefined` if they are a dictionary's. */
export function shapeOf(keys: readonly string[]): Shape | undefined {
  if (latest === undefined || !sameKeys(latest.keys, keys)) latest = seekShape(keys);
  return latest;
}

function seekShape(keys: readonly string[]): Shape | undefined {
  if (keys.length > MOST_KEYS) return undefined;
  let units = 0;
  let sketch = 0;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] as string;
    units += key.length;
    sketch = mix(sketch, key.length === 0 ? 0 : (key.charCodeAt(key.length - 1) << 8) + key.length);
  }
  if (units > MOST_UNITS) return undefined;
  const alike = bySketch.get(sketch) ?? [];
  for (let i = 0; i < alike.length; i++) if (sameKeys((alike[i] as Shape).keys, keys)) return alike[i];
  const words = encodeKeys(keys);
  const shape = shapeAt(words, 0, words.length, keys);
  forgetIfFull();
  bySketch.set(sketch, [shape, ...alike.slice(0, MOST_ALIKE - 1)]);
  return shape;
}

/** The shape whose keys are encoded in `count` words. */
export function shapeAt(words: Int32Array, at: number, count: number, keys?: readonly string[]): Shape {
  let hash = 0;
  for (let i = 0; i < count; i++) hash = mix(hash, words[at + i] as number);
  const known = byHash.get(hash);
  if (known !== undefined && hasEncoding(known, words, at, count)) return known;
  const encodedKeys: number[] = [];
  for (let i = 0; i < count; i++) encodedKeys.push(words[at + i] as number);
  const shape = new Shape(keys ?? readKeys(encodedKeys), encodedKeys);
  forgetIfFull();
  byHash.set(hash, shape);
  return shape;
}

/** How many shapes this thread remembers. For tests. */
export function shapesRemembered(): number {
  return new Set([...byHash.values(), ...[...bySketch.values()].flat()]).size;
}

function forgetIfFull(): void {
  if (byHash.size < MOST_SHAPES && bySketch.size < MOST_SHAPES) return;
  byHash.clear();
  bySketch.clear();
}

/** 30 bits, which every engine keeps unboxed. */
function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

function sameKeys(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function hasEncoding({ encodedKeys }: Shape, words: Int32Array, at: number, count: number): boolean {
  if (encodedKeys.length !== count) return false;
  for (let i = 0; i < count; i++) if (encodedKeys[i] !== words[at + i]) return false;
  return true;
}

let scratch: Uint8Array | undefined;

/** The result is good until the next call. */
function encodeKeys(keys: readonly string[]): Int32Array {
  scratch ??= new Uint8Array(3 * MOST_UNITS + MOST_KEYS + 4);
  let end = 0;
  for (const key of keys) {
    for (let i = 0; i < key.length; i++) {
      const unit = key.charCodeAt(i);
      if (unit >= ESCAPE) {
        scratch[end++] = ESCAPE;
        scratch[end++] = unit >> 8;
      }
      scratch[end++] = unit;
    }
    scratch[end++] = END;
  }
  while (end % 4 !== 0) scratch[end++] = 0;
  return new Int32Array(scratch.buffer, 0, end / 4);
}

function readKeys(encodedKeys: readonly number[]): string[] {
  if (4 * encodedKeys.length > 3 * MOST_UNITS + MOST_KEYS + 4) throw damaged();
  const byteAt = (at: number): number => ((encodedKeys[at >> 2] ?? 0) >>> (8 * (at & 3))) & 0xff;
  const keys: string[] = [];
  let units: number[] = [];
  for (let at = 0; at < 4 * encodedKeys.length; ) {
    const byte = byteAt(at++);
    if (byte === END) {
      keys.push(String.fromCharCode(...units));
      units = [];
    } else units.push(byte === ESCAPE ? (byteAt(at++) << 8) | byteAt(at++) : byte);
  }
  return keys;
}

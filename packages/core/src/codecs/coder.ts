/* Every codec is an instance of the one class here, so that call sites stay monomorphic however many are in use. */

import { show } from '../base/show.ts';
import type { Memory } from '../memory/memory.ts';
import { type Encoded, Serialized } from '../values/encoded.ts';
import { isBytes } from './classes.ts';
import { decodeCompoundKey, encodeCompoundKey, innerOf, refusal } from './compound.ts';
import { deserialize } from './deserialize.ts';
import type { CodecKind, Schema, Use } from './schema.ts';
import { serialize } from './serialize.ts';
import { type Layout, layoutOf, readTyped, writeTyped } from './typed.ts';
import { bytesOf, checkFits } from './writer.ts';

declare const holds: unique symbol;

/** Says which values a structure holds and how they are stored. Get one from {@link codecs}. */
export interface Codec<T, Name extends string = string> {
  /** Identifies the codec, in error messages and when a handle is attached. */
  readonly name: Name;
  /** Carries the type only. */
  readonly [holds]: T;
}

/** What {@link codecs}`.custom` takes. */
export interface CustomCodec<T> {
  /** Checked when a handle is attached. Change it when the encoding changes. */
  readonly name: string;
  /** Two values are equal if they encode to the same bytes. */
  encode(value: T): Uint8Array;
  /** Is handed a private copy of the bytes. */
  decode(bytes: Uint8Array): T;
}

export type Fields = readonly (readonly [name: string, coder: Coder])[];

export class Coder<T = unknown> implements Codec<T>, Schema {
  declare readonly [holds]: T;
  readonly kind: CodecKind;
  readonly name: string;
  /** A struct's fields. The codecs that any other compound is made of have their indexes for names. */
  readonly fields: Fields;
  readonly custom: CustomCodec<T> | undefined;
  /** For the hot paths: a flag is quicker to test than `kind`. */
  private readonly isInt32: boolean;
  private readonly isLong: boolean;
  private readonly takesText: boolean;
  /** Of a struct, tuple or array. */
  private readonly layout: Layout | undefined;
  private maxBytes: number = Infinity;

  constructor(kind: CodecKind, name: string = kind, fields: Fields = [], custom?: CustomCodec<T>, layout?: Layout) {
    this.kind = kind;
    this.name = name;
    this.fields = fields;
    this.custom = custom;
    this.isInt32 = kind === 'int32';
    this.isLong = kind === 'bigint64';
    this.takesText = kind === 'string' || kind === 'structured';
    this.layout = kind === 'struct' || kind === 'tuple' || kind === 'array' ? (layout ?? layoutOf(this)) : undefined;
  }

  /**
   * The same coder for the values of one structure: `encode` and `borrow` throw `OutOfMemoryError` rather than copy much
   * more than its `maxBytes`. Keys and expected values have no limit.
   */
  within(memory: Memory): Coder<T> {
    const { kind, custom, layout } = this;
    const copies = layout || custom || kind === 'structured' || kind === 'bytes' || kind === 'nullable';
    if (!copies || !memory.buffer.growable) return this;
    const fields: Fields = layout ? this.fields : this.fields.map(([name, inner]) => [name, inner.within(memory)]);
    const coder = new Coder(kind, this.name, fields, custom, layout);
    coder.maxBytes = memory.buffer.maxByteLength;
    return coder;
  }

  /** Checks a value and takes a private copy. Runs user code; throws `TypeError` or `RangeError`. */
  encode(value: T): Encoded {
    const { kind } = this;
    if (typeof value === 'number') {
      if (kind === 'int32' ? Object.is(value | 0, value) : kind === 'float64') return value;
    } else if (typeof value === 'string' && this.takesText) return value;
    return this.encodeOther(value, 'value');
  }

  /**
   * As `encode`, but the encoded value may refer to the caller's bytes and to reused words. Store it before any user
   * code runs, another `encode` included, and before any `await`. To keep it longer, or to decode it, take
   * `copyEncoded` of it.
   */
  borrow(value: T): Encoded {
    if (typeof value !== 'object' || value === null) return this.encode(value);
    return this.kind === 'structured' ? serialize(value, true, this.maxBytes) : this.encodeOther(value, 'value', true);
  }

  /**
   * As `encode`, for a key or set member: equal keys give identical results (-0 is 0), and `structured` takes only
   * primitives.
   */
  encodeKey(key: T): Encoded {
    if (typeof key === 'number') {
      if (this.isInt32 && (key | 0) === key) return key | 0;
    } else if (typeof key === 'string' && this.takesText) return key;
    return this.encodeOther(key === 0 ? 0 : key, 'key');
  }

  /** Puts what `encodeKey` gives in the place of each of the first `count` keys. */
  encodeKeys(keys: unknown[], count: number): void {
    let texts = 0;
    // This loop is so short that the processor overlaps the cache misses of the first look at each key.
    for (let i = 0; i < count; i++) if (typeof keys[i] === 'string') texts++;
    if (texts === count && this.takesText) return;
    for (let i = 0; i < count; i++) keys[i] = this.encodeKey(keys[i] as T);
  }

  /** As `encode`, for a value that is only compared with: -0 is 0 there. */
  encodeExpected(value: T): Encoded {
    if (this.fields.length > 0 || this.custom || typeof value === 'object') return this.encodeOther(value, 'expected');
    return this.encode(value === 0 ? (0 as T) : value);
  }

  /** May run user code. The result may share memory with a `Uint8Array` in `encoded`; see `copyEncoded`. */
  decode(encoded: Encoded): T {
    return typeof encoded !== 'object' && !this.isLong ? (encoded as T) : (this.decodeOther(encoded) as T);
  }

  private encodeOther(value: unknown, use: Use, borrow = false): Encoded {
    if (value === undefined) throw new TypeError(`The ${this.name} codec cannot hold undefined, which means "absent"`);
    const maxBytes = use === 'value' ? this.maxBytes : Infinity;
    if (this.layout && use !== 'key') return writeTyped(this.layout, value, use, borrow, maxBytes);
    switch (this.kind) {
      case 'int32':
      case 'uint32': {
        const signed = this.kind === 'int32';
        if (typeof value === 'number' && (signed ? value | 0 : value >>> 0) === value) return value || 0;
        const range = signed ? '-2147483648 to 2147483647' : '0 to 4294967295';
        throw refusal(this, value, `integers from ${range}`, typeof value === 'number');
      }
      case 'float32':
        if (typeof value === 'number' && Object.is(Math.fround(value), value)) return value;
        throw refusal(
          this,
          value,
          'numbers that a Float32Array holds exactly, as Math.fround gives',
          typeof value === 'number',
        );
      case 'float64':
        if (typeof value === 'number') return value;
        throw refusal(this, value, 'numbers');
      case 'bigint64':
        if (typeof value !== 'bigint' || BigInt.asIntN(64, value) !== value) {
          throw refusal(this, value, 'bigints from -(2n ** 63n) to 2n ** 63n - 1n', typeof value === 'bigint');
        }
        // As a number, a small one can be stored inline.
        return BigInt.asIntN(32, value) === value ? Number(value) : value;
      case 'boolean':
      case 'string':
        if (typeof value === this.kind) return value as Encoded;
        throw refusal(this, value, `${this.kind}s`);
      case 'bytes':
        if (isBytes(value)) return borrow ? bytesOf(value, true) : copyOf(value, maxBytes);
        throw refusal(this, value, 'a Uint8Array');
      case 'structured':
        return this.encodeStructured(value, use === 'key', borrow, maxBytes);
      case 'struct':
      case 'tuple':
      case 'array':
        return encodeCompoundKey(this, value);
      case 'optional':
      case 'nullable': {
        if (value === null) return null;
        const inner = innerOf(this) as Coder;
        const encoded = borrow ? inner.borrow(value) : inner.encodeAs(value, use);
        // A primitive encoded value is its own value for every codec but bigint64 itself.
        return inner.isLong ? (value as bigint) : encoded;
      }
      case 'custom': {
        const bytes = this.custom?.encode(value as T);
        if (isBytes(bytes)) return borrow ? bytesOf(bytes, true) : copyOf(bytes, maxBytes);
        throw new TypeError(`The ${this.name} codec's encode() must return a Uint8Array, not ${show(bytes)}`);
      }
    }
  }

  private encodeStructured(value: unknown, isKey: boolean, borrow: boolean, maxBytes: number): Encoded {
    const type = typeof value;
    if (type === 'string' || type === 'number' || type === 'bigint' || type === 'boolean') return value as Encoded;
    if (!isKey) return value === null ? null : serialize(value, borrow, maxBytes);
    throw refusal(
      this,
      value,
      'strings, numbers, bigints and booleans as keys; for compound keys use codecs.struct or codecs.tuple',
    );
  }

  encodeAs(value: T, use: Use): Encoded {
    return use === 'value' ? this.encode(value) : use === 'key' ? this.encodeKey(value) : this.encodeExpected(value);
  }

  private decodeOther(encoded: Encoded): unknown {
    const { layout } = this;
    if (layout) return encoded instanceof Serialized ? readTyped(layout, encoded) : decodeCompoundKey(this, encoded);
    if (this.isLong) return BigInt(encoded as number | bigint);
    if (this.kind === 'nullable') return encoded === null ? null : innerOf(this).decode(encoded);
    if (this.custom) return this.custom.decode(encoded as Uint8Array);
    return encoded instanceof Serialized ? deserialize(encoded) : encoded;
  }
}

function copyOf(bytes: Uint8Array, maxBytes: number): Uint8Array {
  checkFits(bytes.length, maxBytes);
  return new Uint8Array(bytes);
}

/* Every codec is an instance of the one class here, so that call sites stay monomorphic however many are in use. */

import { show } from '../base/show.ts';
import { type Atom, Serialized } from '../values/atom.ts';
import { deserialize, serialize } from './serialize.ts';

declare const holds: unique symbol;

/** Says which values a structure holds and how they are stored. Get one from {@link codecs}. */
export interface Codec<T, Name extends string = string> {
  /** Identifies the codec, in error messages and when a handle is attached. */
  readonly name: Name;
  /** Carries the type only. */
  readonly [holds]: T;
}

export type CodecKind =
  'int32' | 'uint32' | 'float64' | 'bigint64' | 'boolean' | 'string' | 'bytes' | 'structured' | 'struct' | 'custom';

/** What {@link codecs}`.custom` takes. */
export interface CustomCodec<T> {
  /** Checked when a handle is attached. Change it when the encoding changes. */
  readonly name: string;
  /** Two values are equal if they encode to the same bytes. */
  encode(value: T): Uint8Array;
  /** Is handed a private copy of the bytes. */
  decode(bytes: Uint8Array): T;
}

/** What a value is encoded as. */
type Use = 'value' | 'key' | 'expected';

export type Fields = readonly (readonly [name: string, coder: Coder])[];

export class Coder<T = unknown> implements Codec<T> {
  declare readonly [holds]: T;
  readonly kind: CodecKind;
  readonly name: string;
  readonly fields: Fields;
  private readonly custom: CustomCodec<T> | undefined;
  /** For the hot paths: a flag is quicker to test than `kind`. */
  private readonly isInt32: boolean;
  private readonly isLong: boolean;

  constructor(kind: CodecKind, name: string = kind, fields: Fields = [], custom?: CustomCodec<T>) {
    this.kind = kind;
    this.name = name;
    this.fields = fields;
    this.custom = custom;
    this.isInt32 = kind === 'int32';
    this.isLong = kind === 'bigint64';
  }

  /** Checks a value and takes a private copy. Runs user code; throws `TypeError` or `RangeError`. */
  encode(value: T): Atom {
    const { kind } = this;
    if (typeof value === 'number') {
      if (kind === 'int32' ? Object.is(value | 0, value) : kind === 'float64') return value;
    } else if (typeof value === 'string' && kind === 'string') return value;
    return this.encodeOther(value, 'value');
  }

  /** As `encode`, for a key or set member: equal keys give identical atoms (-0 is 0), and structured means primitive. */
  encodeKey(key: T): Atom {
    if (typeof key === 'number') {
      if (this.isInt32 && (key | 0) === key) return key | 0;
    } else if (typeof key === 'string' && this.kind === 'string') return key;
    return this.encodeOther(key === 0 ? 0 : key, 'key');
  }

  /** As `encode`, for a value that is only compared with: -0 is 0 there. */
  encodeExpected(value: T): Atom {
    if (this.kind === 'struct') return this.encodeOther(value, 'expected');
    return this.encode(value === 0 && this.kind !== 'custom' ? (0 as T) : value);
  }

  /** May run user code. The result may share memory with a `Uint8Array` in `atom`; see `copyAtom`. */
  decode(atom: Atom): T {
    return typeof atom !== 'object' && !this.isLong ? (atom as T) : (this.decodeOther(atom) as T);
  }

  private encodeOther(value: unknown, use: Use): Atom {
    if (value === undefined) throw new TypeError(`The ${this.name} codec cannot hold undefined, which means "absent"`);
    switch (this.kind) {
      case 'int32':
      case 'uint32': {
        const signed = this.kind === 'int32';
        if (typeof value === 'number' && Object.is(signed ? value | 0 : value >>> 0, value)) return value;
        const range = signed ? '-2147483648 to 2147483647' : '0 to 4294967295';
        throw this.refusal(value, `integers from ${range}`, typeof value === 'number');
      }
      case 'float64':
        if (typeof value === 'number') return value;
        throw this.refusal(value, 'numbers');
      case 'bigint64':
        if (typeof value !== 'bigint' || BigInt.asIntN(64, value) !== value) {
          throw this.refusal(value, 'bigints from -(2n ** 63n) to 2n ** 63n - 1n', typeof value === 'bigint');
        }
        // As a number, a small one can be stored inline.
        return BigInt.asIntN(32, value) === value ? Number(value) : value;
      case 'boolean':
      case 'string':
        if (typeof value === this.kind) return value as Atom;
        throw this.refusal(value, `${this.kind}s`);
      case 'bytes':
        if (isBytes(value)) return new Uint8Array(value);
        throw this.refusal(value, 'a Uint8Array');
      case 'structured':
        return this.encodeStructured(value, use === 'key');
      case 'struct':
        return this.encodeFields(value, use);
      case 'custom': {
        const bytes = this.custom?.encode(value as T);
        if (isBytes(bytes)) return new Uint8Array(bytes);
        throw new TypeError(`The ${this.name} codec's encode() must return a Uint8Array, not ${show(bytes)}`);
      }
    }
  }

  private encodeStructured(value: unknown, isKey: boolean): Atom {
    const type = typeof value;
    if (type === 'string' || type === 'number' || type === 'bigint' || type === 'boolean') return value as Atom;
    if (!isKey) return value === null ? null : serialize(value);
    throw this.refusal(value, 'strings, numbers, bigints and booleans as keys; for compound keys use codecs.struct');
  }

  private encodeFields(value: unknown, use: Use): Atom {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) throw this.refusal(value, 'objects');
    const atoms: Atom[] = [];
    for (const [name, coder] of this.fields) {
      const field: unknown = (value as Record<string, unknown>)[name];
      if (field === undefined)
        throw new TypeError(`The ${this.name} codec needs the field "${name}", which is missing`);
      try {
        atoms.push(
          use === 'value' ? coder.encode(field) : use === 'key' ? coder.encodeKey(field) : coder.encodeExpected(field),
        );
      } catch (error) {
        if (error instanceof TypeError || error instanceof RangeError) error.message += ` (in the field "${name}")`;
        throw error;
      }
    }
    let index = 0;
    for (const name in value) {
      if (name === this.fields[index++]?.[0] || this.fields.some(([known]) => known === name)) continue;
      throw new TypeError(`The ${this.name} codec has no field "${name}", so it would be lost`);
    }
    return atoms;
  }

  private decodeOther(atom: Atom): unknown {
    if (this.kind === 'bigint64') return BigInt(atom as number | bigint);
    if (atom instanceof Serialized) return deserialize(atom);
    if (this.custom) return this.custom.decode(atom as Uint8Array);
    if (this.kind !== 'struct') return atom;
    const value: Record<string, unknown> = {};
    let index = 0;
    for (const [name, coder] of this.fields) value[name] = coder.decode((atom as Atom[])[index++] as Atom);
    return value;
  }

  private refusal(value: unknown, takes: string, outOfRange = false): Error {
    const message = `The ${this.name} codec cannot hold ${show(value)}; it takes ${takes}`;
    return outOfRange ? new RangeError(message) : new TypeError(message);
  }
}

function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

import { checkFunction } from '../base/arguments.ts';
import { show } from '../base/show.ts';
import { type Codec, Coder, type CustomCodec, type Fields } from './coder.ts';
import type { CompoundKind } from './schema.ts';

/** The type of the values that a codec holds. */
export type CodecType<C> = C extends Codec<infer T> ? T : never;

declare const mayHold: unique symbol;

/** A field of a struct that may be absent. Get one from {@link codecs}`.optional`. */
export interface OptionalCodec<T> {
  /** Identifies the codec, in error messages and when a handle is attached. */
  readonly name: string;
  /** Carries the type only. */
  readonly [mayHold]: T;
}

/** The objects of a struct with the fields `F`, of which some are optional. */
type StructOf<F> = Flat<
  { -readonly [N in keyof F as F[N] extends Codec<unknown> ? N : never]: CodecType<F[N]> } & {
    -readonly [N in keyof F as F[N] extends Codec<unknown> ? never : N]?: F[N] extends OptionalCodec<infer T>
      ? T | undefined
      : never;
  }
>;
type Flat<T> = { [N in keyof T]: T[N] } & {};

/** The built-in codecs, and the ways to make more. */
export interface Codecs {
  /** Integers from -2^31 to 2^31 - 1. The fastest key and value. */
  readonly int32: Codec<number, 'int32'>;
  /** Integers from 0 to 2^32 - 1. */
  readonly uint32: Codec<number>;
  /** Numbers that a `Float32Array` holds exactly. A buffer copies them in bulk from and into one. */
  readonly float32: Codec<number, 'float32'>;
  /** Any number. */
  readonly float64: Codec<number, 'float64'>;
  /** Bigints from -2^63 to 2^63 - 1. */
  readonly bigint64: Codec<bigint, 'bigint64'>;
  /** `true` and `false`. */
  readonly boolean: Codec<boolean, 'boolean'>;
  /** Any string, lone surrogates included. */
  readonly string: Codec<string>;
  /** The contents of a `Uint8Array` or `Buffer`, given back as a `Uint8Array`. */
  readonly bytes: Codec<Uint8Array>;
  /** Objects with exactly these fields. Faster and smaller than `structured`, and usable as keys. */
  struct<F extends Record<string, Codec<unknown>>>(fields: F): Codec<{ -readonly [N in keyof F]: CodecType<F[N]> }>;
  /** The same, with some fields that may be absent. */
  struct<F extends Record<string, Codec<unknown> | OptionalCodec<unknown>>>(fields: F): Codec<StructOf<F>>;
  /** Arrays of exactly these items. Usable as keys, which are ordered item by item. */
  tuple<const C extends readonly Codec<unknown>[]>(...items: C): Codec<{ -readonly [I in keyof C]: CodecType<C[I]> }>;
  /** Arrays of any length, whose items all have one codec. */
  array<T>(item: Codec<T>): Codec<T[]>;
  /** The values of `codec`, or `null`. */
  nullable<T>(codec: Codec<T>): Codec<T | null>;
  /** For a field of a struct that may be absent. One that is `undefined` comes back absent. */
  optional<T>(codec: Codec<T>): OptionalCodec<T>;
  /**
   * The language's own types that `structuredClone` copies, and `Buffer`, without cycles. The default.
   */
  structured<T = unknown>(): Codec<T>;
  /** Your own encoding. Functions cannot travel in a handle, so pass the codec to `attach` too. */
  custom<T>(definition: CustomCodec<T>): Codec<T>;
}

const structured: Coder = /* @__PURE__ */ new Coder('structured');

/** The coder behind an option that names a codec: `structured` if the option was left out. */
export function coderOf<T>(option: string, codec: Codec<T> | undefined): Coder<T> {
  return (codec === undefined ? structured : required(option, codec)) as Coder<T>;
}

/** The coder of anything but a struct's field, which alone can be absent. */
function required(role: string, codec: unknown): Coder {
  const coder = checkCodec(role, codec);
  if (coder.kind !== 'optional') return coder;
  throw new TypeError(`${role} cannot be ${coder.name}, which only codecs.struct takes; use codecs.nullable`);
}

function checkCodec(role: string, codec: unknown): Coder {
  const coder = codec instanceof Coder ? codec : adopt(codec);
  if (coder !== undefined) return coder;
  const hint = typeof codec === 'function' && Object.values(codecs).includes(codec) ? ' (call it)' : '';
  throw new TypeError(`${role} must be a codec, such as codecs.string, not ${show(codec)}${hint}`);
}

/** Rebuilds a codec from another copy of the library, since this copy would not recognize what it encodes. */
function adopt(codec: unknown): Coder | undefined {
  const { kind, fields, custom: definition, encodeKey } = Object(codec) as Coder;
  if (typeof encodeKey !== 'function' || !Object.hasOwn(codecs, kind)) return undefined;
  if (kind === 'custom') return custom(definition as CustomCodec<unknown>) as Coder;
  return (
    simpleCoder(kind) ??
    compound(
      kind as CompoundKind,
      fields.map(([name, field]) => [name, checkCodec(name, field)]),
    )
  );
}

/** The built-in codec of that name, if it is made of no other. */
export function simpleCoder(name: string): Coder | undefined {
  const found: unknown = name === 'structured' ? structured : codecs[name as 'int32'];
  return found instanceof Coder ? found : undefined;
}

export function compoundName(kind: CompoundKind, fields: readonly (readonly [string, { name: string }])[]): string {
  if (kind === 'struct') return `struct({ ${fields.map(([name, field]) => `${name}: ${field.name}`).join(', ')} })`;
  return `${kind}(${fields.map(([, field]) => field.name).join(', ')})`;
}

export function compound(kind: CompoundKind, fields: Fields): Coder {
  return new Coder(kind, compoundName(kind, fields), fields);
}

function struct(fields: Record<string, Codec<unknown>>): Coder {
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields)) {
    throw new TypeError(`codecs.struct takes an object of codecs, not ${show(fields)}`);
  }
  if (Object.hasOwn(fields, '__proto__')) throw new TypeError('A struct cannot have a field named "__proto__"');
  return compound(
    'struct',
    Object.entries(fields).map(([name, codec]) => [name, checkCodec(`The field "${name}"`, codec)]),
  );
}

function tuple(...items: Codec<unknown>[]): Coder {
  return compound(
    'tuple',
    items.map((codec, i) => [String(i), required(`Item ${i} of codecs.tuple`, codec)]),
  );
}

function wrap(kind: CompoundKind, codec: unknown): never {
  return compound(kind, [['0', required(`The argument of codecs.${kind}`, codec)]]) as never;
}

function custom<T>(definition: CustomCodec<T>): Codec<T> {
  const name: unknown = definition?.name;
  if (typeof name !== 'string' || name === '') throw new TypeError(`A custom codec needs a name, not ${show(name)}`);
  checkFunction("A custom codec's encode", definition.encode);
  checkFunction("A custom codec's decode", definition.decode);
  return new Coder('custom', `custom(${JSON.stringify(name)})`, [], definition);
}

/** The codecs: `new ConcurrentHashMap({ key: codecs.string, value: codecs.float64 })`. */
export const codecs: Codecs = /* @__PURE__ */ Object.freeze({
  int32: /* @__PURE__ */ new Coder<number>('int32') as Codec<number> as Codecs['int32'],
  uint32: /* @__PURE__ */ new Coder<number>('uint32'),
  float32: /* @__PURE__ */ new Coder<number>('float32') as Codec<number> as Codecs['float32'],
  float64: /* @__PURE__ */ new Coder<number>('float64') as Codec<number> as Codecs['float64'],
  bigint64: /* @__PURE__ */ new Coder<bigint>('bigint64') as Codec<bigint> as Codecs['bigint64'],
  boolean: /* @__PURE__ */ new Coder<boolean>('boolean') as Codec<boolean> as Codecs['boolean'],
  string: /* @__PURE__ */ new Coder<string>('string'),
  bytes: /* @__PURE__ */ new Coder<Uint8Array>('bytes'),
  struct: struct as Codecs['struct'],
  tuple: tuple as Codecs['tuple'],
  array: (item: unknown) => wrap('array', item),
  nullable: (codec: unknown) => wrap('nullable', codec),
  optional: (codec: unknown) => wrap('optional', codec),
  structured: <T>() => structured as Coder<T>,
  custom,
});

import { checkFunction } from '../base/arguments.ts';
import { show } from '../base/show.ts';
import { type Codec, Coder, type CustomCodec, type Fields } from './coder.ts';

/** The type of the values that a codec holds. */
export type CodecType<C> = C extends Codec<infer T> ? T : never;

/** The built-in codecs, and the ways to make more. */
export interface Codecs {
  /** Integers from -2^31 to 2^31 - 1. The fastest key and value. */
  readonly int32: Codec<number, 'int32'>;
  /** Integers from 0 to 2^32 - 1. */
  readonly uint32: Codec<number>;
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
  /** Primitives, plain objects, arrays, `Date`, `Map`, `Set` and typed arrays, without cycles. The default. */
  structured<T = unknown>(): Codec<T>;
  /** Your own encoding. Functions cannot travel in a handle, so pass the codec to `attach` too. */
  custom<T>(definition: CustomCodec<T>): Codec<T>;
}

const structured: Coder = /* @__PURE__ */ new Coder('structured');

/** The coder behind an option that names a codec: `structured` if the option was left out. */
export function coderOf<T>(option: string, codec: Codec<T> | undefined): Coder<T> {
  if (codec === undefined) return structured as Coder<T>;
  if (codec instanceof Coder) return codec;
  const hint =
    typeof codec === 'function' && /^(struct|structured|custom)$/.test((codec as Codec<T>).name) ? ' (call it)' : '';
  throw new TypeError(`${option} must be a codec, such as codecs.string, not ${show(codec)}${hint}`);
}

export function structOf(fields: Fields): Coder {
  return new Coder(
    'struct',
    `struct({ ${fields.map(([name, coder]) => `${name}: ${coder.name}`).join(', ')} })`,
    fields,
  );
}

function struct(fields: Record<string, Codec<unknown>>): Coder {
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields)) {
    throw new TypeError(`codecs.struct takes an object of codecs, not ${show(fields)}`);
  }
  if (Object.hasOwn(fields, '__proto__')) throw new TypeError('A struct cannot have a field named "__proto__"');
  return structOf(
    Object.entries(fields).map(([name, codec]) => {
      if (codec === undefined) throw new TypeError(`The field "${name}" must be a codec, not undefined`);
      return [name, coderOf(`The field "${name}"`, codec)];
    }),
  );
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
  float64: /* @__PURE__ */ new Coder<number>('float64') as Codec<number> as Codecs['float64'],
  bigint64: /* @__PURE__ */ new Coder<bigint>('bigint64') as Codec<bigint> as Codecs['bigint64'],
  boolean: /* @__PURE__ */ new Coder<boolean>('boolean') as Codec<boolean> as Codecs['boolean'],
  string: /* @__PURE__ */ new Coder<string>('string'),
  bytes: /* @__PURE__ */ new Coder<Uint8Array>('bytes'),
  struct: struct as Codecs['struct'],
  structured: <T>() => structured as Coder<T>,
  custom,
});

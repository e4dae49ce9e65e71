import type { Encoded } from '../values/encoded.ts';

/** The codecs that are made of no other. */
export type SimpleKind =
  'int32' | 'uint32' | 'float32' | 'float64' | 'bigint64' | 'boolean' | 'string' | 'bytes' | 'structured';
export type CompoundKind = 'struct' | 'tuple' | 'array' | 'nullable' | 'optional';
export type CodecKind = SimpleKind | CompoundKind | 'custom';

/** What a value is encoded as. */
export type Use = 'value' | 'key' | 'expected';

/** A `Coder`, as the modules that it is built on see it. */
export interface Schema {
  readonly kind: CodecKind;
  readonly name: string;
  readonly fields: readonly (readonly [name: string, schema: Schema])[];
  encodeAs(value: unknown, use: Use): Encoded;
  decode(encoded: Encoded): unknown;
}

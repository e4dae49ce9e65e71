/*
 * The values of struct, tuple and array codecs: each field goes from the caller's object straight into its stored words
 * (format.ts), and from those straight into the result. A codec is turned once into a pair of functions that do so.
 */
import { type Serialized, TYPED } from '../values/encoded.ts';
import { damaged } from '../values/encoded-layout.ts';
import { Builder, define } from './builder.ts';
import { isBytes } from './classes.ts';
import { checkItems, checkNoOtherFields, checkStruct, fieldOf, innerOf, missingField, within } from './compound.ts';
import { NULL, PART, UNDEFINED } from './format.ts';
import { Reader } from './reader.ts';
import type { Schema, Use } from './schema.ts';
import { serialize } from './serialize.ts';
import { bytesOf, Writer } from './writer.ts';

/** A longer array is made at its full length, since growing it would need room for two. */
const MOST_GROWN = 0x10000;

/** How the values of one codec are written and read. */
export interface Layout {
  write(out: Writer, value: unknown, use: Use): void;
  read(from: Reader): unknown;
}

export function writeTyped(layout: Layout, value: unknown, use: Use, borrow: boolean, maxBytes: number): Serialized {
  const out = new Writer(maxBytes);
  layout.write(out, value, use);
  return out.finish(TYPED, borrow);
}

export function readTyped(layout: Layout, encoded: Serialized): unknown {
  const from = new Reader(encoded);
  return from.finish(layout.read(from));
}

export function layoutOf(schema: Schema): Layout {
  const { kind } = schema;
  if (kind === 'struct') return new StructLayout(schema);
  if (kind === 'tuple' || kind === 'array') return new ListLayout(schema);
  return kind === 'optional' || kind === 'nullable' ? new MaybeLayout(schema) : new SimpleLayout(schema);
}

class SimpleLayout implements Layout {
  private readonly schema: Schema;
  private readonly runsUserCode: boolean;

  constructor(schema: Schema) {
    this.schema = schema;
    this.runsUserCode = schema.kind === 'custom' || schema.kind === 'structured';
  }

  write(out: Writer, value: unknown, use: Use): void {
    if (this.runsUserCode) out.settle();
    if (typeof value !== 'object' || value === null) out.encoded(this.schema.encodeAs(value, use));
    else if (this.schema.kind === 'bytes' && isBytes(value)) out.bytes(PART, bytesOf(value, false));
    else if (this.schema.kind === 'structured') out.encoded(serialize(value, false, out.maxBytes));
    else out.encoded(this.schema.encodeAs(value, use));
  }

  read(from: Reader): unknown {
    const encoded = from.encoded(from.word());
    if (encoded === undefined) throw damaged();
    return this.schema.decode(encoded);
  }
}

/** `optional` and `nullable`. */
class MaybeLayout implements Layout {
  private readonly inner: Layout;
  private readonly nothing: undefined | null;
  private readonly word: number;
  /** Whether the inner value might start with `word`, and so needs a word before it that says that it is there. */
  private readonly marked: boolean;

  constructor(schema: Schema) {
    const inner = innerOf(schema);
    this.inner = layoutOf(inner);
    this.nothing = schema.kind === 'optional' ? undefined : null;
    this.word = schema.kind === 'optional' ? UNDEFINED : NULL;
    this.marked = inner.fields.length > 0;
  }

  write(out: Writer, value: unknown, use: Use): void {
    if (value === this.nothing) out.word(this.word);
    else {
      if (this.marked) out.number(1);
      this.inner.write(out, value, use);
    }
  }

  read(from: Reader): unknown {
    if (from.skip(this.word)) return this.nothing;
    if (this.marked) from.word();
    return this.inner.read(from);
  }
}

/** `tuple` and `array`. */
class ListLayout implements Layout {
  private readonly schema: Schema;
  private readonly items: readonly Layout[];
  /** Whether the length is stored. That of an empty tuple is, so that every item of an array takes a word. */
  private readonly counted: boolean;

  constructor(schema: Schema) {
    this.schema = schema;
    this.items = schema.fields.map(([, item]) => layoutOf(item));
    this.counted = schema.kind === 'array' || this.items.length === 0;
  }

  write(out: Writer, value: unknown, use: Use): void {
    const { items, counted } = this;
    const length = checkItems(this.schema, value);
    if (counted) out.number(length);
    let i = 0;
    try {
      for (; i < length; i++) {
        if (out.borrowed !== 0) out.beforeReading(value as unknown[], i);
        (items[counted ? 0 : i] as Layout).write(out, (value as unknown[])[i], use);
      }
    } catch (error) {
      throw within(error, i);
    }
  }

  read(from: Reader): unknown[] {
    const { items, counted } = this;
    const length = counted ? from.check(from.word() >> 1) : items.length;
    if (items.length === 0) return [];
    const list: unknown[] = length > MOST_GROWN ? new Array(length) : [];
    for (let i = 0; i < length; i++) list[i] = (items[counted ? 0 : i] as Layout).read(from);
    return list;
  }
}

class StructLayout implements Layout {
  private readonly schema: Schema;
  private readonly names: readonly string[];
  private readonly fields: readonly Layout[];
  /** Only a struct whose fields are always there has one shape. */
  private readonly builder: Builder<Reader> | undefined;

  constructor(schema: Schema) {
    const fields = schema.fields.map(([, field]) => layoutOf(field));
    this.schema = schema;
    this.names = schema.fields.map(([name]) => name);
    this.fields = fields;
    const regular = schema.fields.every(([, { kind }]) => kind !== 'optional');
    this.builder = regular ? new Builder(this.names, (from, i) => (fields[i] as Layout).read(from)) : undefined;
  }

  write(out: Writer, value: unknown, use: Use): void {
    const { schema, names } = this;
    checkStruct(schema, value);
    // As for an empty tuple.
    if (names.length === 0) out.number(0);
    let index = 0;
    let others = false;
    // While the properties come in the order of the fields, this loop gets each without looking it up.
    for (const name in value) {
      others = name !== names[index];
      if (others) break;
      if (out.borrowed !== 0) out.beforeReading(value, name);
      this.writeField(out, index++, value[name], use);
    }
    for (; index < names.length; index++) {
      const [name, field] = schema.fields[index] as Schema['fields'][number];
      if (out.borrowed !== 0) out.beforeReading(value, name);
      this.writeField(out, index, fieldOf(schema, value, name, field), use);
    }
    if (others) checkNoOtherFields(schema, value);
  }

  read(from: Reader): object {
    const { builder, names, fields } = this;
    if (names.length === 0) from.word();
    if (builder !== undefined) return builder.build(from);
    const object = {};
    for (let i = 0; i < names.length; i++) {
      const value = (fields[i] as Layout).read(from);
      if (value !== undefined) define(object, names[i] as string, value);
    }
    return object;
  }

  private writeField(out: Writer, index: number, value: unknown, use: Use): void {
    const name = this.names[index] as string;
    if (value === undefined && this.schema.fields[index]?.[1].kind !== 'optional')
      throw missingField(this.schema, name);
    try {
      (this.fields[index] as Layout).write(out, value, use);
    } catch (error) {
      throw within(error, name);
    }
  }
}

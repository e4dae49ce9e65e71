/* Checks for the codecs that are made of others. As a key, such a value is an array of its encoded fields or items. */
import { show } from '../base/show.ts';
import type { Encoded } from '../values/encoded.ts';
import { damaged } from '../values/encoded-layout.ts';
import { hasOnlyItems } from './arrays.ts';
import type { Schema } from './schema.ts';

type Struct = Record<string, unknown>;

export function refusal(schema: Schema, value: unknown, takes: string, outOfRange = false): Error {
  const message = `The ${schema.name} codec cannot hold ${show(value)}; it takes ${takes}`;
  return outOfRange ? new RangeError(message) : new TypeError(message);
}

/** The codec that `optional`, `nullable` or `array` was made of. */
export function innerOf(schema: Schema): Schema {
  return schema.fields[0]?.[1] as Schema;
}

/** Adds to a refusal the field or index that it is about. */
export function within(error: unknown, place: string | number): unknown {
  if (error instanceof TypeError || error instanceof RangeError) {
    error.message += typeof place === 'string' ? ` (in the field "${place}")` : ` (at index ${place})`;
  }
  return error;
}

export function checkStruct(schema: Schema, value: unknown): asserts value is Struct {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw refusal(schema, value, 'objects');
  // With no field to miss, a promise or a `Map` would pass for an empty struct.
  if (schema.fields[0]?.[1].kind === 'optional' && schema.fields.every(([, field]) => field.kind === 'optional')) {
    if (Object.prototype.toString.call(value) !== '[object Object]') throw refusal(schema, value, 'plain objects');
  }
}

/** A field's value, which is `undefined` only if the field is optional. */
export function fieldOf(schema: Schema, value: Struct, name: string, field: Schema): unknown {
  const found = value[name];
  if (field.kind === 'optional') return isInherited(value, name) ? undefined : found;
  if (found === undefined) throw missingField(schema, name);
  return found;
}

/** Every object has a `constructor` and a `toString`, which are not fields. */
function isInherited(value: Struct, name: string): boolean {
  return name in Object.prototype && !Object.hasOwn(value, name);
}

export function missingField(schema: Schema, name: string): TypeError {
  return new TypeError(`The ${schema.name} codec needs the field "${name}", which is missing`);
}

export function checkNoOtherFields(schema: Schema, value: Struct): void {
  const { fields } = schema;
  let index = 0;
  for (const name in value) {
    if (name === fields[index++]?.[0] || hasField(schema, name)) continue;
    throw new TypeError(`The ${schema.name} codec has no field "${name}", so it would be lost`);
  }
}

function hasField({ fields }: Schema, name: string): boolean {
  return fields.some(([known]) => known === name);
}

/** Checks a value of an array or tuple codec, but for its items, and gives its length. */
export function checkItems(schema: Schema, value: unknown): number {
  if (!Array.isArray(value)) throw refusal(schema, value, 'arrays');
  const { name, kind, fields } = schema;
  const { length } = value;
  if (kind === 'tuple' && length !== fields.length) {
    throw new TypeError(`The ${name} codec takes arrays of length ${fields.length}, not ${length}`);
  }
  if (hasOnlyItems(value)) return length;
  // With fewer there is a hole, which is refused as `undefined`.
  const keys = Object.keys(value);
  if (keys.length > length) throw new TypeError(`The ${name} codec would lose the extra property ${show(keys.at(-1))}`);
  return length;
}

/** The codec of item `index` of an array or tuple. */
function itemSchema({ kind, fields }: Schema, index: number): Schema {
  return fields[kind === 'array' ? 0 : index]?.[1] as Schema;
}

/** An optional field is an array of one encoded value or none. */
export function encodeCompoundKey(schema: Schema, value: unknown): Encoded[] {
  const encodedValues: Encoded[] = [];
  if (schema.kind !== 'struct') {
    const length = checkItems(schema, value);
    try {
      for (let i = 0; i < length; i++)
        encodedValues.push(itemSchema(schema, i).encodeAs((value as unknown[])[i], 'key'));
    } catch (error) {
      throw within(error, encodedValues.length);
    }
    return encodedValues;
  }
  checkStruct(schema, value);
  for (const [name, field] of schema.fields) {
    const found = fieldOf(schema, value, name, field);
    try {
      if (field.kind !== 'optional') encodedValues.push(field.encodeAs(found, 'key'));
      else encodedValues.push(found === undefined ? [] : [innerOf(field).encodeAs(found, 'key')]);
    } catch (error) {
      throw within(error, name);
    }
  }
  checkNoOtherFields(schema, value);
  return encodedValues;
}

export function decodeCompoundKey(schema: Schema, encodedValues: Encoded): unknown {
  if (!Array.isArray(encodedValues)) throw damaged();
  if (schema.kind !== 'struct') return decodeItems(schema, encodedValues);
  const value: Struct = {};
  let index = 0;
  for (const [name, field] of schema.fields) {
    const encoded = encodedValues[index++] as Encoded;
    if (field.kind !== 'optional') value[name] = field.decode(encoded);
    else for (const present of encoded as Encoded[]) value[name] = innerOf(field).decode(present);
  }
  return value;
}

/** Not by `map`, whose result the engine has to convert each time that an item is no small integer. */
function decodeItems(schema: Schema, encodedValues: readonly Encoded[]): unknown[] {
  const items: unknown[] = new Array(encodedValues.length);
  for (let i = 0; i < items.length; i++) items[i] = itemSchema(schema, i).decode(encodedValues[i] as Encoded);
  return items;
}

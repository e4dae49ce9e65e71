/* Words (format.ts) to objects of the structured codec. It runs no user code, and its work is linear in the words. */
import { type Encoded, type Serialized, SHARING, TYPED, VECTOR, VECTOR_WIDTH } from '../values/encoded.ts';
import { damaged } from '../values/encoded-layout.ts';
import { bufferClass } from '../values/natives.ts';
import { define } from './builder.ts';
import {
  ARRAY,
  BOXED,
  BUFFER,
  DICTIONARY,
  DOUBLE,
  ERROR,
  ERRORS,
  INSTANCE,
  MAP,
  MAX_DEPTH,
  NULL_DICTIONARY,
  RECORD,
  REGEXP,
  SEEN,
  SET,
  SHAPE,
  SPARSE,
  TAG_BITS,
  TAG_WIDTH,
  VIEW,
  VIEWS,
  WITH_FIELDS,
} from './format.ts';
import { Reader } from './reader.ts';
import { type Shape, shapeAt } from './shapes.ts';

const MAX_ARRAY_LENGTH = 0xffffffff;
/** An array that is more than this many times as long as it has items gets no room for its holes. */
const MOST_SPREAD = 4;

const keyedArrays: WeakSet<unknown[]> = /* @__PURE__ */ new WeakSet();

/** Whether a decoded array has to be walked by its keys, and not by its indexes. Equal arrays agree on it. */
export function isKeyedArray(array: unknown[]): boolean {
  return keyedArrays.has(array);
}

/** The typed arrays of the result take over the bytes of the encoded value. */
export function deserialize(encoded: Serialized): unknown {
  if (encoded.flags & VECTOR) return viewOf(encoded.flags >> VECTOR_WIDTH, encoded.parts[0]);
  const deserializer = new Deserializer(encoded);
  return deserializer.finish(deserializer.value());
}

/**
 * What `equalEncoded` compares: a structured value decoded, or a typed one's fields, with `undefined` for absent ones.
 */
export function contentsOf(encoded: Serialized): unknown {
  if ((encoded.flags & TYPED) === 0) return deserialize(encoded);
  const reader = new Reader(encoded);
  const encodedValues: (Encoded | undefined)[] = [];
  while (!reader.done) encodedValues.push(reader.encoded(reader.word()));
  return encodedValues;
}

class Deserializer extends Reader {
  /** The objects so far, if any appears twice. One that is not finished is `undefined`. */
  private readonly objects: (object | undefined)[] | undefined;
  private shapes: Shape[] | undefined = undefined;
  private depth = 0;
  /** All arrays together have no more items than the value has words, so damaged counts cannot allocate much. */
  private itemsLeft: number;

  constructor(encoded: Serialized) {
    super(encoded);
    this.itemsLeft = encoded.count;
    this.objects = encoded.flags & SHARING ? [] : undefined;
  }

  value(): unknown {
    const word = this.word();
    if (word & 1) return word >> 1;
    return word === DOUBLE ? this.double() : this.tagged(word);
  }

  private tagged(word: number): unknown {
    return (word & TAG_BITS) < INSTANCE ? this.encoded(word) : this.object(word & TAG_BITS, word >>> TAG_WIDTH);
  }

  private object(tag: number, number: number): object {
    const { objects } = this;
    if (tag === SEEN) return objects?.[number] ?? fail();
    if (++this.depth > MAX_DEPTH) fail();
    const index = objects === undefined ? 0 : objects.push(undefined) - 1;
    const object = this.contents(tag, number);
    if (objects !== undefined) objects[index] = object;
    this.depth--;
    return object;
  }

  private contents(tag: number, number: number): object {
    switch (tag) {
      case RECORD:
        return (this.shapes?.[number] ?? fail()).builder.build(this);
      case SHAPE:
        return this.shape(number).builder.build(this);
      case ARRAY:
        return this.array(number);
      case INSTANCE:
        return number === 0 ? new Date(this.double()) : this.instance((number << TAG_WIDTH) | INSTANCE);
      case VIEW:
        return viewOf(number, this.part());
      case SET:
        return new Set(this.array(number));
      case MAP:
        return this.map(number);
      case SPARSE:
        return this.sparse(number);
      case DICTIONARY:
      case NULL_DICTIONARY:
        return this.dictionary(tag === DICTIONARY ? {} : Object.create(null), number);
      default:
        return fail();
    }
  }

  private instance(word: number): object {
    switch (word) {
      case REGEXP:
        return regExpOf(this.text(), this.text());
      case BOXED: {
        const primitive = this.value();
        return primitive === undefined || typeof primitive === 'object' ? fail() : Object(primitive);
      }
      case BUFFER:
        return bufferOf(this.part(), this.value());
      case ERROR:
        return this.error(ERRORS[this.word()] ?? fail());
      case WITH_FIELDS:
        return this.arrayWithFields(this.word());
      default:
        return fail();
    }
  }

  private error(name: string): Error {
    const error = new Error();
    // Each engine notes in its own way where this one was made.
    for (const key of Object.getOwnPropertyNames(error)) Reflect.deleteProperty(error, key);
    Object.setPrototypeOf(error, (Reflect.get(globalThis, name) ?? Error).prototype);
    return this.properties(this.properties(error, false), true);
  }

  private arrayWithFields(word: number): unknown[] {
    const tag = word & TAG_BITS;
    const array = tag === ARRAY || tag === SPARSE ? (this.contents(tag, word >>> TAG_WIDTH) as unknown[]) : fail();
    keyedArrays.add(array);
    return this.properties(array, true);
  }

  private properties<T extends object>(object: T, enumerable: boolean): T {
    for (let left = this.check(this.word()); left > 0; left--) {
      const key = this.text();
      if (Object.hasOwn(object, key) && Array.isArray(object)) fail();
      Reflect.defineProperty(object, key, { value: this.value(), writable: true, enumerable, configurable: true });
    }
    return object;
  }

  private text(): string {
    const text = this.value();
    return typeof text === 'string' ? text : fail();
  }

  private shape(count: number): Shape {
    const shape = shapeAt(this.words, this.at, this.check(count));
    this.at += count;
    if (this.shapes === undefined) this.shapes = [shape];
    else this.shapes.push(shape);
    return shape;
  }

  private array(count: number): unknown[] {
    this.itemsLeft -= count;
    if (this.itemsLeft < 0) fail();
    if (count === 1) return [this.value()];
    if (count === 2) return [this.value(), this.value()];
    if (count === 3) return [this.value(), this.value(), this.value()];
    const array: unknown[] = new Array(count);
    for (let i = 0; i < count; i++) array[i] = this.value();
    return array;
  }

  private sparse(count: number): unknown[] {
    const length = this.word() >>> 0;
    this.itemsLeft -= count;
    if (this.itemsLeft < 0) fail();
    const thin = length > MOST_SPREAD * count;
    const array: unknown[] = thin ? [] : new Array(length);
    if (thin) {
      // Starting at the greatest length makes the engine keep a table of the items, and no room for the holes.
      array.length = MAX_ARRAY_LENGTH;
      keyedArrays.add(array);
    }
    for (let i = 0; i < count; i++) array[this.word() >>> 0] = this.value();
    array.length = length;
    return array;
  }

  private map(count: number): Map<unknown, unknown> {
    const map = new Map<unknown, unknown>();
    for (let i = 0; i < count; i++) map.set(this.value(), this.value());
    return map;
  }

  private dictionary(object: object, count: number): object {
    for (let i = 0; i < count; i++) define(object, this.text(), this.value());
    return object;
  }
}

function regExpOf(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    throw error instanceof SyntaxError ? damaged() : error;
  }
}

function bufferOf(bytes: Encoded, maxByteLength: unknown): ArrayBufferLike {
  if (!(bytes instanceof Uint8Array)) return fail();
  if (maxByteLength === undefined) return bytes.buffer;
  if (typeof maxByteLength !== 'number' || !Number.isSafeInteger(maxByteLength) || maxByteLength < bytes.length) fail();
  const buffer = new ArrayBuffer(bytes.length, { maxByteLength });
  new Uint8Array(buffer).set(bytes);
  return buffer;
}

/** The classes of `VIEWS`, as they are needed. */
const classes: (Float64ArrayConstructor | undefined)[] = [];

function viewOf(index: number, bytes: Encoded | undefined): object {
  const name = VIEWS[index] ?? fail();
  if (!(bytes instanceof Uint8Array)) return fail();
  if (name === 'Uint8Array') return bytes;
  if (name === 'Buffer') return bufferClass()?.from(bytes.buffer) ?? bytes;
  if (name === 'DataView') return new DataView(bytes.buffer);
  classes[index] ??= Reflect.get(globalThis, name);
  const Class = classes[index] ?? fail();
  return bytes.length % Class.BYTES_PER_ELEMENT === 0 ? new Class(bytes.buffer) : fail();
}

function fail(): never {
  throw damaged();
}

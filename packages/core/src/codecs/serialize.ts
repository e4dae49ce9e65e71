/*
 * Objects of the structured codec to words (format.ts), in one pass that refuses whatever would not come back exactly.
 */
import { higher } from '../base/integers.ts';
import { show } from '../base/show.ts';
import { Serialized, SHARING, VECTOR, VECTOR_WIDTH } from '../values/encoded.ts';
import { countItems, hasOnlyItems } from './arrays.ts';
import { builtInClass, viewIndex } from './classes.ts';
import { paysToCompile } from './compile.ts';
import { compileFields, type FieldWriter } from './fields.ts';
import {
  ARRAY,
  BOXED,
  BUFFER,
  DATE,
  DICTIONARY,
  ERROR,
  ERRORS,
  FALSE,
  MAP,
  MAX_DEPTH,
  NULL_DICTIONARY,
  RECORD,
  REGEXP,
  SEEN,
  SET,
  SHAPE,
  SPARSE,
  TAG_WIDTH,
  TRUE,
  UNDEFINED,
  VIEW,
  VIEWS,
  WITH_FIELDS,
} from './format.ts';
import { type Shape, shapeOf } from './shapes.ts';
import { bytesOf, checkFits, Writer } from './writer.ts';

/** The height of an object whose children are still being written. */
const OPEN = 0;
/** Up to this many objects, searching a list is faster than keeping a `Map`. */
const MOST_LISTED = 24;

/** The properties that the language gives an error, which are not enumerable. */
const ERROR_KEYS = ['stack', 'name', 'message', 'cause', 'errors', 'error', 'suppressed'];

const TAKES =
  'primitives, plain objects, arrays, Date, Map, Set, RegExp, built-in errors, ArrayBuffer, its views and Buffer, without cycles';

/** Thrown on the way out of a value, where it collects the path to the offender. */
class Refusal {
  readonly what: string;
  readonly advice: string;
  path = '';

  constructor(what: string, advice = '') {
    this.what = what;
    this.advice = advice;
  }
}

let values = 0;

/**
 * With `borrow`, the encoded value may refer to the bytes of the value's typed arrays. Throws `OutOfMemoryError` rather
 * than copy much more than `maxBytes`. With `ifShared` it copies no view of shared memory either, and the `TypeError`
 * for one, for a `SharedArrayBuffer` or for a structure ends with that advice.
 */
export function serialize(value: unknown, borrow: boolean, maxBytes: number, ifShared?: string): Serialized {
  const isAlone = ArrayBuffer.isView(value) && (ifShared === undefined || !isShared(value.buffer));
  const alone = isAlone && viewAlone(value, borrow, maxBytes);
  if (alone) return alone;
  const serializer = new Serializer(maxBytes, ifShared);
  try {
    serializer.value(value, 0);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { what, path, advice } = error;
    if (advice === ifShared) throw new TypeError(`Cannot copy ${what}${path && ` at value${path}`}: ${advice}`);
    throw new TypeError(
      `The structured codec cannot hold ${what}${path && ` at value${path}`}; it takes ${TAKES}${advice}`,
    );
  }
  return serializer.out.finish(serializer.flags, borrow);
}

/** A typed array by itself is common, and setting up a `Serializer` would be much of its cost. */
function viewAlone(value: ArrayBufferView, borrow: boolean, maxBytes: number): Serialized | undefined {
  const index = viewIndex(value);
  if (index < 0) return undefined;
  const bytes = bytesOf(value, false);
  if (!borrow) checkFits(bytes.length, maxBytes);
  return new Serialized(0, (index << VECTOR_WIDTH) | VECTOR, [borrow ? bytes : new Uint8Array(bytes)]);
}

class Serializer {
  readonly out: Writer;
  flags = 0;
  private readonly serial: number = ++values;
  private shapes = 0;
  /** The first objects so far, each followed by its height. */
  private readonly met: (object | number)[] = [];
  /** Their indexes in `met`, once there are many. */
  private indexes: Map<object, number> | undefined = undefined;
  private readonly ifShared: string | undefined;

  constructor(maxBytes: number, ifShared: string | undefined) {
    this.out = new Writer(maxBytes);
    this.ifShared = ifShared;
  }

  /** Writes a value that lies inside `depth` objects, and gives its height: the number of levels of objects in it. */
  value(value: unknown, depth: number): number {
    if (typeof value === 'string') this.out.string(value);
    else if (typeof value === 'number') this.out.number(value);
    else if (typeof value === 'object' && value !== null) return this.object(value, depth);
    else if (typeof value === 'boolean') this.out.word(value ? TRUE : FALSE);
    else if (value === undefined) this.out.word(UNDEFINED);
    else if (typeof value === 'function' || typeof value === 'symbol') throw new Refusal(show(value));
    else this.out.encoded(value as bigint | null);
    return 0;
  }

  private object(value: object, depth: number): number {
    const { met } = this;
    const index = this.meet(value);
    const known = index < met.length;
    if (known && met[index + 1] === OPEN) throw new Refusal('a cycle');
    if (depth + (known ? (met[index + 1] as number) : 1) > MAX_DEPTH) {
      throw new RangeError(`The structured codec cannot hold a value nested more than ${MAX_DEPTH} deep`);
    }
    if (known) {
      this.out.tagged(SEEN, index / 2);
      this.flags = SHARING;
    } else {
      met.push(value, OPEN);
      met[index + 1] = 1 + this.contents(value, depth + 1);
    }
    return met[index + 1] as number;
  }

  /** Where `value` is in `met`, or is about to be. */
  private meet(value: object): number {
    const { met } = this;
    if (met.length < 2 * MOST_LISTED) {
      let index = 0;
      while (index < met.length && met[index] !== value) index += 2;
      return index;
    }
    if (this.indexes === undefined) {
      this.indexes = new Map();
      for (let i = 0; i < met.length; i += 2) this.indexes.set(met[i] as object, i);
    }
    const index = this.indexes.get(value);
    if (index === undefined) this.indexes.set(value, met.length);
    return index ?? met.length;
  }

  /** This and those below give the greatest height among the children. */
  private contents(value: object, depth: number): number {
    const name = builtInClass(value, Object.getPrototypeOf(value));
    if (this.ifShared !== undefined && name !== 'Object' && name !== 'Array') refuseShared(value, this.ifShared);
    if (name === undefined) throw new Refusal(show(value), '. For anything else use codecs.custom');
    if (name !== 'Object' && ArrayBuffer.isView(value)) return this.view(value, name);
    const symbols = Object.getOwnPropertySymbols(value);
    if (symbols.length !== 0) checkSymbols(value, symbols);
    if (name === 'Array' && hasOnlyItems(value as unknown[])) {
      const count = countItems(value as unknown[], this.out.maxBytes / 4);
      this.out.checkRoom(count);
      if (count >= 0) return this.array(value as unknown[], count, undefined, depth);
    }
    const keys = Object.keys(value);
    if (name === 'Object' || name === 'Bare') return this.record(value, keys, name === 'Bare', depth);
    // Indexes come before other keys, so the last key tells.
    const last = keys.length === 0 ? undefined : keys[keys.length - 1];
    if (name === 'Array') {
      const array = value as unknown[];
      if (last === undefined || isIndex(last, array)) return this.array(array, keys.length, keys, depth);
      return this.arrayWithFields(array, keys, depth);
    }
    if (name.endsWith('Error')) return this.error(value, name, keys, depth);
    if (last !== undefined && !(name === 'String' && isIndex(last, value as string[]))) {
      throw new Refusal(`the extra property ${show(last)} of ${show(value)}`);
    }
    if (name === 'Map' || name === 'Set') return this.entries(value as Map<unknown, unknown>, name === 'Map', depth);
    if (name === 'Date') this.out.double(DATE, Date.prototype.getTime.call(value));
    else if (name === 'RegExp') this.regExp(value as RegExp);
    else if (name === 'ArrayBuffer') this.buffer(value as ArrayBuffer);
    else this.boxed(value, name);
    return 0;
  }

  private regExp(value: RegExp): void {
    const { out } = this;
    out.settle();
    const { source, flags } = value;
    out.word(REGEXP);
    out.string(source);
    out.string(flags);
  }

  private buffer(value: ArrayBuffer): void {
    const { resizable, maxByteLength, byteLength } = value;
    try {
      this.out.bytes(BUFFER, new Uint8Array(value, 0, byteLength));
    } catch (error) {
      throw error instanceof TypeError ? new Refusal('a detached ArrayBuffer') : error;
    }
    this.value(resizable ? maxByteLength : undefined, 0);
  }

  private boxed(value: object, name: string): void {
    this.out.word(BOXED);
    this.value(Reflect.get(globalThis, name).prototype.valueOf.call(value), 0);
  }

  private error(value: object, name: string, keys: string[], depth: number): number {
    const { out } = this;
    // The first look at a stack runs `Error.prepareStackTrace`. Firefox keeps `stack` on the prototype.
    out.settle();
    const has = (key: string): boolean => (key === 'stack' ? key in value : Object.hasOwn(value, key));
    const hidden = ERROR_KEYS.filter((key) => has(key) && !keys.includes(key));
    out.word(ERROR);
    out.word(ERRORS.indexOf(name));
    return higher(this.properties(value, hidden, depth), this.properties(value, keys, depth));
  }

  /** Such as the result of `String.prototype.match`. */
  private arrayWithFields(value: unknown[], keys: string[], depth: number): number {
    const count = keys.findIndex((key) => !isIndex(key, value));
    this.out.word(WITH_FIELDS);
    return higher(this.array(value, count, keys, depth), this.properties(value, keys.slice(count), depth));
  }

  private properties(value: object, keys: string[], depth: number): number {
    this.out.word(keys.length);
    return this.fields(value, keys, undefined, depth);
  }

  private view(value: ArrayBufferView, name: string): number {
    const index = VIEWS.indexOf(name);
    if (index < 0) throw new Refusal(show(value));
    this.out.bytes((index << TAG_WIDTH) | VIEW, bytesOf(value, false));
    return 0;
  }

  private record(value: object, keys: string[], bare: boolean, depth: number): number {
    const shape = bare ? undefined : shapeOf(keys);
    if (shape === undefined) this.out.tagged(bare ? NULL_DICTIONARY : DICTIONARY, keys.length);
    else this.shape(shape);
    return shape?.writer !== undefined ? shape.writer(value, this, depth) : this.fields(value, keys, shape, depth);
  }

  /** A dictionary has no `shape`, and its keys are written too. */
  private fields(value: object, keys: string[], shape: Shape | undefined, depth: number): number {
    const { out } = this;
    if (shape !== undefined && paysToCompile(++shape.writes)) shape.writer = writerOf(keys);
    let height = 0;
    let i = 0;
    try {
      for (; i < keys.length; i++) {
        const key = keys[i] as string;
        if (shape === undefined) out.string(key);
        if (out.borrowed !== 0) out.beforeReading(value, key);
        height = higher(height, this.value((value as Record<string, unknown>)[key], depth));
      }
    } catch (error) {
      throw under(error, `.${keys[i]}`);
    }
    return height;
  }

  private shape(shape: Shape): void {
    const { out } = this;
    if (shape.writtenIn === this.serial) {
      out.tagged(RECORD, shape.index);
      return;
    }
    const { encodedKeys } = shape;
    shape.writtenIn = this.serial;
    shape.index = this.shapes++;
    out.tagged(SHAPE, encodedKeys.length);
    out.all(encodedKeys);
  }

  /** The array has `count` items. Without their `keys`, it is searched for them. */
  private array(value: unknown[], count: number, keys: string[] | undefined, depth: number): number {
    const { out } = this;
    const { length } = value;
    const dense = count === length;
    out.tagged(dense ? ARRAY : SPARSE, count);
    if (!dense) out.word(length);
    let height = 0;
    let index = -1;
    try {
      for (let i = 0; i < count; i++) {
        if (dense) index = i;
        else index = keys !== undefined ? Number(keys[i]) : nextItem(value, index + 1, length - count + i);
        if (!dense) out.word(index);
        if (out.borrowed !== 0) out.beforeReading(value, index);
        height = higher(height, this.value(value[index], depth));
      }
    } catch (error) {
      throw under(error, `.${index}`);
    }
    return height;
  }

  private entries(value: Map<unknown, unknown>, isMap: boolean, depth: number): number {
    const { out } = this;
    const start = out.end;
    out.word(0);
    let height = 0;
    let count = 0;
    try {
      for (const [key, item] of (isMap ? Map : Set).prototype.entries.call(value as never)) {
        height = Math.max(height, this.value(key, depth), isMap ? this.value(item, depth) : 0);
        count++;
      }
    } catch (error) {
      throw under(error, `<entry ${count}>`);
    }
    out.retag(start, isMap ? MAP : SET, count);
    return height;
  }
}

function isShared(value: object): boolean {
  return !(value instanceof ArrayBuffer) && Object.prototype.toString.call(value) === '[object SharedArrayBuffer]';
}

function refuseShared(value: object, advice: string): void {
  if (!ArrayBuffer.isView(value)) {
    if (isShared(value) || Object.hasOwn(value, 'latchlessId')) throw new Refusal(show(value), advice);
  } else if (isShared(value.buffer)) throw new Refusal('a view of a SharedArrayBuffer', advice);
}

function writerOf(keys: readonly string[]): FieldWriter | undefined {
  return compileFields(keys, (error, index) => under(error, `.${keys[index]}`));
}

function under(error: unknown, step: string): unknown {
  if (error instanceof Refusal) error.path = step + error.path;
  return error;
}

function checkSymbols(value: object, symbols: symbol[]): void {
  const key = symbols.find((symbol) => Object.prototype.propertyIsEnumerable.call(value, symbol));
  if (key !== undefined) throw new Refusal(`the key ${show(key)}`);
}

/** The first index from `from` on that is no hole, or `last` if a getter has deleted items since they were counted. */
function nextItem(array: unknown[], from: number, last: number): number {
  let index = from;
  while (index < last && !(index in array)) index++;
  return index;
}

function isIndex(key: string, array: unknown[]): boolean {
  const index = Number(key) >>> 0;
  return index < array.length && String(index) === key;
}

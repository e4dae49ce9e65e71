/*
 * Which keys have an order, and how a codec's encoded values become keys of the tree and back.
 *
 * Numbers and bigints go by magnitude, 1 just before 1n; strings by UTF-16 code units; bytes by value; tuples field by
 * field. The structured codec takes numeric keys or strings, and the keys that a map holds decide which.
 */
import { Coder, type Encoded, show } from '@latchless/core';
import { type Edge, type Key, SIGN } from './key.ts';
import {
  END,
  NUMERIC,
  putBytes,
  putDouble,
  putLong,
  putNumeric,
  putString,
  TEXTUAL,
  takeBytes,
  takeDouble,
  takeLong,
  takeNumeric,
  takeString,
} from './key-encoding.ts';

const ORDERED = 'numbers, bigints, strings, bytes, or tuples of those';

/** Where a bound lies among the keys (bound.ts). */
export interface Place {
  /** A key, or the first fields of one. */
  readonly start: Encoded;
  /** Just before every key that begins with `start`, at the key `start`, or just after them all. */
  readonly side: Edge;
  /** Whether the bound includes the key that `encodePlace` makes of it. */
  readonly inclusive: boolean;
}

/** The structured codec, less the keys that have no order. */
class SortableCoder extends Coder {
  override encodeKey(key: unknown): Encoded {
    if (typeof key === 'number') return key === 0 ? 0 : key;
    if (typeof key === 'string' || typeof key === 'bigint') return key;
    throw new TypeError(
      `A sorted key cannot be ${show(key)}. By default keys are numbers, bigints or strings; ` +
        'for bytes or tuples set the option "key" to codecs.bytes or codecs.tuple(…)',
    );
  }
}

export class Order {
  readonly coder: Coder;
  /** The words of every key, or `Infinity` if they vary. */
  readonly words: number;
  /** Whether keys of one codec can differ in type, so that `checkTypes` is needed. */
  readonly mixesTypes: boolean;
  readonly isInt32: boolean;

  /** Refuses, in the name of the class `owner`, a codec whose keys have no order. */
  constructor(owner: string, coder: Coder) {
    const scalars = scalarsOf(coder);
    const unordered = scalars.find((scalar) => wordsOf(scalar) === undefined);
    if (unordered !== undefined) {
      throw new TypeError(
        `The keys of a ${owner} are ${ORDERED}, and those of the ${unordered.name} codec have no order`,
      );
    }
    this.coder = coder.kind === 'structured' ? new SortableCoder('structured') : coder;
    this.words = scalars.reduce((sum, scalar) => sum + (wordsOf(scalar) as number), 0);
    this.mixesTypes = scalars.some(({ kind }) => kind === 'structured');
    this.isInt32 = coder.kind === 'int32';
  }

  /** Throws if `encoded` has no order. A tuple may lack its last fields. */
  encode(encoded: Encoded, key: Key): void {
    if (this.isInt32) {
      key.setWord((encoded as number) ^ SIGN);
      return;
    }
    key.begin();
    put(key, this.coder, encoded);
    key.finish();
  }

  /** A place between two keys becomes the least key that could come after it. */
  encodePlace({ start, side }: Place, key: Key): void {
    if (side === 0) {
      this.encode(start, key);
      return;
    }
    key.begin();
    put(key, this.coder, start);
    if (side < 0) key.finish();
    else key.finishAbove();
  }

  /** Call `key.beginReading` first. */
  decode(key: Key): Encoded {
    return this.isInt32 ? key.takeWord() ^ SIGN : take(key, this.coder);
  }

  /** Checks the `prefix` of a range. Runs user code. */
  encodedPrefix(prefix: unknown): Encoded {
    const { kind, name, fields } = this.coder;
    if (kind === 'tuple' && Array.isArray(prefix) && prefix.length <= fields.length) {
      return Array.from(prefix, (field, index) => fieldOf(this.coder, index).encodeKey(field));
    }
    if (kind === 'tuple') {
      throw new TypeError(`prefix must be an array of at most ${fields.length} fields of ${name}, not ${show(prefix)}`);
    }
    if (kind === 'string' || kind === 'bytes' || (kind === 'structured' && typeof prefix === 'string')) {
      return this.coder.encodeKey(prefix);
    }
    throw new TypeError(
      `prefix is the start of a string, of bytes or of a tuple, not ${show(prefix)} for ${name} keys`,
    );
  }

  /** Makes `low` the least key that starts with `prefix`, and `high` the least above all that do. */
  encodePrefix(prefix: Encoded, low: Key, high: Key): void {
    for (const key of [low, high]) {
      key.begin();
      putStart(key, this.coder, prefix);
    }
    low.finish();
    high.finishAbove();
  }

  /** Whether the first words of two keys show them to be of one type. */
  surelySameType(first: number, other: number): boolean {
    return (first ^ other) >>> 24 === 0 && this.coder.kind === 'structured';
  }

  /** Refuses `encoded` unless it has an order with `present`, a key of the map. */
  checkTypes(encoded: Encoded, present: Encoded): void {
    if (Array.isArray(encoded)) {
      for (const [index, field] of encoded.entries()) this.checkTypes(field, (present as Encoded[])[index] as Encoded);
    } else if ((typeof encoded === 'string') !== (typeof present === 'string')) {
      throw new TypeError(
        `Sorted keys cannot be a mix of types: the ${typeof encoded} ${show(encoded)} has no order with the ${typeof present} ${show(present)}`,
      );
    }
  }
}

export function unorderedKey(key: unknown): TypeError {
  return new TypeError(`A sorted key cannot be or hold ${show(key)}, which has no order`);
}

function scalarsOf(coder: Coder): Coder[] {
  return coder.kind === 'tuple' ? coder.fields.flatMap(([, field]) => scalarsOf(field)) : [coder];
}

export function fieldOf(tuple: Coder, index: number): Coder {
  return tuple.fields[index]?.[1] as Coder;
}

/** `undefined` for a codec that has no order. */
function wordsOf({ kind }: Coder): number | undefined {
  if (kind === 'int32' || kind === 'uint32') return 1;
  if (kind === 'float32' || kind === 'float64' || kind === 'bigint64') return 2;
  return kind === 'string' || kind === 'bytes' || kind === 'structured' ? Infinity : undefined;
}

function put(key: Key, coder: Coder, encoded: Encoded): void {
  putStart(key, coder, encoded);
  if (typeof encoded === 'string' || coder.kind === 'bytes') key.put(END);
}

function putStart(key: Key, coder: Coder, encoded: Encoded): void {
  const { kind } = coder;
  if (typeof encoded === 'string') {
    if (kind === 'structured') key.put(TEXTUAL);
    putString(key, encoded);
  } else if (kind === 'tuple') {
    const fields = encoded as readonly Encoded[];
    for (let i = 0; i < fields.length; i++) put(key, fieldOf(coder, i), fields[i] as Encoded);
  } else if (kind === 'bytes') putBytes(key, encoded as Uint8Array);
  else if (typeof encoded === 'bigint' || (typeof encoded === 'number' && !Number.isNaN(encoded)))
    putNumber(key, coder, encoded);
  else throw unorderedKey(encoded);
}

function putNumber(key: Key, { kind }: Coder, value: number | bigint): void {
  if (kind === 'structured') putNumeric(key, value);
  else if (kind === 'bigint64') putLong(key, value);
  else if (kind === 'int32') key.putWord((value as number) ^ SIGN);
  else if (kind === 'uint32') key.putWord((value as number) | 0);
  else putDouble(key, value as number);
}

function take(key: Key, coder: Coder): Encoded {
  switch (coder.kind) {
    case 'string':
      return takeString(key);
    case 'tuple':
      return takeFields(key, coder);
    case 'structured':
      return key.take() === NUMERIC ? takeNumeric(key) : takeString(key);
    case 'int32':
      return key.takeWord() ^ SIGN;
    case 'uint32':
      return key.takeWord() >>> 0;
    case 'bigint64':
      return takeLong(key);
    case 'bytes':
      return takeBytes(key);
    default:
      return takeDouble(key);
  }
}

/** Not by `map`, whose result the engine has to convert each time that a field is no small integer. */
function takeFields(key: Key, tuple: Coder): Encoded[] {
  const fields: Encoded[] = new Array(tuple.fields.length);
  for (let i = 0; i < fields.length; i++) fields[i] = take(key, fieldOf(tuple, i));
  return fields;
}

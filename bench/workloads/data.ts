/* Keys and values, each made from a small integer, its id, which a value gives back so that every read is checked. */

export type Key = string | number;
export type KeyKind = 'int32' | 'string' | 'long-string';
export type ValueKind = 'int32' | 'float64' | 'string' | 'object';

export interface Row {
  id: number;
  score: number;
  name: string;
}

/** A bijection of the int32s. Consecutive keys would fill a table that hashes by identity without one collision. */
function scatter(id: number): number {
  const mixed = Math.imul(id ^ (id >>> 16), 0x85ebca6b);
  const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return again ^ (again >>> 16);
}

const codesOf = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));
const keyCodes = codesOf('entry:00000000');
const longKeyCodes = codesOf('https://example.com/'.padEnd(92, 'catalogue/items/') + '0'.repeat(8));
const valueCodes = codesOf('0000 version 0 of a value');
const HEX = codesOf('0123456789abcdef');
const ZERO = 48;

/** Each call makes a new, flat string: concatenation would make ropes, which cost their first reader a copy. */
export function makeKey(kind: KeyKind, id: number): Key {
  const bits = scatter(id);
  if (kind === 'int32') return bits;
  const codes = kind === 'string' ? keyCodes : longKeyCodes;
  for (let digit = 0; digit < 8; digit++) codes[codes.length - 8 + digit] = HEX[(bits >>> (4 * digit)) & 15] as number;
  return String.fromCharCode(...codes);
}

/** Ids go up to 2^24. Each has eight values, so that an overwrite can change what is stored. */
export const VERSIONS = 8;

function makeText(id: number, version: number): string {
  for (let digit = 0; digit < 4; digit++) valueCodes[digit] = ZERO + ((id >>> (6 * digit)) & 63);
  valueCodes[13] = ZERO + version;
  return String.fromCharCode(...valueCodes);
}

const makeFraction = (id: number, version: number): number => id + (version + 1) / 10;

export interface Values {
  make(id: number, version: number): unknown;
  /** The id that a value was made from; negative for `undefined`. */
  idOf(value: unknown): number;
}

export const values: Record<ValueKind, Values> = {
  int32: {
    make: (id, version) => id * VERSIONS + version,
    idOf: (value?: number) => (value === undefined ? -1 : value >> 3),
  },
  float64: { make: makeFraction, idOf: (value?: number) => (value === undefined ? -1 : value | 0) },
  string: {
    make: makeText,
    idOf(value?: string) {
      if (value === undefined) return -1;
      let id = 0;
      for (let digit = 0; digit < 4; digit++) id |= (value.charCodeAt(digit) - ZERO) << (6 * digit);
      return id;
    },
  },
  object: {
    make: (id, version): Row => ({ id, score: makeFraction(id, version), name: makeText(id, version) }),
    idOf: (value?: Row) => (value === undefined ? -1 : value.id),
  },
};

/* What an algorithm supplies to get every single-key operation of a map (keyed-map.ts). */
import type { Coder } from '../codecs/coder.ts';
import { equalEncoded } from '../codecs/equal.ts';
import type { Memory } from '../memory/memory.ts';
import { type Encoded, identicalEncoded } from '../values/encoded.ts';

/** When `write` writes, and what it gives back. Unless noted, that is the value it found, or `undefined`. */
export type Mode = 0 | 1 | 2 | 3 | 4 | 5 | 6;
/** Always. Gives `true` in place of the value found, which it does not read. */
export const BLIND = 0;
export const ALWAYS = 1;
export const IF_ABSENT = 2;
export const IF_PRESENT = 3;
/** If the value equals, or is identical to, the operand. Gives `undefined` if it did not write. */
export const IF_EQUAL = 4;
export const IF_IDENTICAL = 5;
/** Adds the operand, and gives the new value. */
export const ADD = 6;

export interface KeyedStore {
  readonly memory: Memory;
  readonly keys: Coder;
  readonly values: Coder;
  /** The value of `key`. If it is not `wanted`, anything but `undefined` may stand for it. */
  get(key: Encoded, wanted: boolean): Encoded | undefined;
  /** Sets `key` to `value`, or deletes it if that is `undefined`, as `mode` says. Throws with nothing changed. */
  write(key: Encoded, value: Encoded | undefined, mode: Mode, operand?: Encoded): Encoded | undefined;
}

/** Whether a write in one of the `IF_` modes goes ahead, given the value that it `found`. */
export function permits(mode: Mode, found: Encoded | undefined, operand: Encoded | undefined): boolean {
  if (found === undefined || mode === IF_ABSENT) return found === undefined && mode === IF_ABSENT;
  return mode === IF_PRESENT || (mode === IF_EQUAL ? equalEncoded : identicalEncoded)(found, operand as Encoded);
}

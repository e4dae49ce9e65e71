/*
 * Atoms: values after their codec has checked them, and before they are stored.
 *
 * An atom is private and immutable, and storing or comparing one runs no user code. So a structure encodes before it
 * takes a shield and decodes after it has let go, and one storage layer serves every codec. The one exception is an
 * atom from `Coder.borrow`, whose bytes are still the caller's, and whose words are still its writer's.
 */

import { copyInts } from '../memory/copy.ts';
import { Room } from './room.ts';

/** An array is a compound key, or atoms that a structure keeps together. */
export type Atom = number | string | bigint | boolean | null | Uint8Array | Serialized | readonly Atom[];

/** The words are the fields of a struct, tuple or array, which their codec tells apart. */
export const TYPED = 1;
/** Some object appears twice. */
export const SHARING = 2;

/** A typed array by itself: no words, and its bytes as the one part. The bits above this one say its class. */
export const VECTOR = 4;
export const VECTOR_WIDTH = 3;

export const NO_PARTS: readonly Atom[] = [];

/** From this many words on, a bulk copy beats a loop. */
export const MANY_WORDS = 128;

const SLAB_WORDS = 0x4000;
let slab: Room | undefined;
let slabUsed = 0;

/** The slab, which then ends with these words. A large atom takes room of its own, rather than waste the rest of the slab. */
function roomFor(count: number): Room {
  if (slab === undefined || slabUsed + count > SLAB_WORDS) {
    if (count > SLAB_WORDS / 4) return new Room(count);
    slab = new Room(SLAB_WORDS);
    slabUsed = 0;
  }
  slabUsed += count;
  return slab;
}

/** An object, as the words that are stored for it (codecs/format.ts) and the long strings and bytes that they refer to. */
export class Serialized {
  /** Making a typed array takes longer than decoding a record, so atoms share one, until the last of them is dropped. */
  readonly room: Room;
  readonly start: number;
  readonly count: number;
  readonly flags: number;
  readonly parts: readonly Atom[];
  /** Whether the room is a writer's, which will use it for the next value. */
  readonly isLent: boolean;

  /** Takes room for `count` words, which the caller fills; or is `lent` one that starts with them. */
  constructor(count: number, flags: number, parts: readonly Atom[], lent?: Room) {
    this.isLent = lent !== undefined;
    this.room = lent ?? roomFor(count);
    this.start = this.room === slab ? slabUsed - count : 0;
    this.count = count;
    this.flags = flags;
    this.parts = parts;
  }

  /** Fills the words from `source`. */
  fill(source: Int32Array, from: number): this {
    const { room, start, count } = this;
    if (count < MANY_WORDS) copyInts(source, from, room.words, start, count);
    else room.words.set(source.subarray(from, from + count), start);
    return this;
  }
}

/** Whether two atoms decode to the very same thing: 0 is not -0 here, and the order of properties counts. */
export function identicalAtoms(a: Atom, b: Atom): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (a instanceof Serialized) return b instanceof Serialized && sameWords(a, b) && identicalAtoms(a.parts, b.parts);
  if (a instanceof Uint8Array) return b instanceof Uint8Array && sameBytes(a, b);
  if (!Array.isArray(b) || a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!identicalAtoms(a[i] as Atom, b[i])) return false;
  return true;
}

function sameWords(a: Serialized, b: Serialized): boolean {
  if (a.count !== b.count || a.flags !== b.flags) return false;
  for (let i = 0; i < a.count; i++) if (a.room.words[a.start + i] !== b.room.words[b.start + i]) return false;
  return true;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** An atom that shares no bytes, and no lent words, with `atom`: decode this one if `atom` is still needed afterwards. */
export function copyAtom(atom: Atom): Atom {
  if (typeof atom !== 'object' || !mayChange(atom)) return atom;
  if (atom instanceof Uint8Array) return new Uint8Array(atom);
  if (!(atom instanceof Serialized)) return (atom as Atom[]).map(copyAtom);
  return new Serialized(atom.count, atom.flags, atom.parts.map(copyAtom)).fill(atom.room.words, atom.start);
}

function mayChange(atom: Atom): boolean {
  if (typeof atom !== 'object' || atom === null) return false;
  if (atom instanceof Serialized) return atom.isLent || (atom.parts.length !== 0 && atom.parts.some(mayChange));
  return atom instanceof Uint8Array || atom.some(mayChange);
}

/** As `identicalAtoms`, for two keys of one codec. It keeps the rest of this file out of the bundles of small classes. */
export function identicalKeys(a: Atom, b: Atom): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  const [left, right] = [a as Atom[], b as Atom[]];
  return left.length === right.length && left.every((field, i) => identicalKeys(field, right[i] as Atom));
}

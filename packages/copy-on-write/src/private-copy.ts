/*
 * What a thread knows of one version. It is ordinary memory, so holding it keeps no shared memory from being reused.
 *
 * The items are copied only when that pays: for an iteration, or once single reads of the shared version have cost
 * about as much as copying would. They are kept as encoded values. A primitive encoded value is its value, and the rest are decoded for
 * each caller, so no caller can change what another one reads.
 */
import { type Encoded, tuning } from '@latchless/core';
import { Positions } from './positions.ts';
import { stampOf } from './versions.ts';

/** Reading one item under a shield costs about as much as copying this many. */
export const ITEMS_PER_READ = 4;
/** Copying and indexing every item costs about as much as this many searches of the shared version. */
export const SEARCHES_PER_COPY = 32;
/** The most entries of a `Map` in V8. A larger version is always searched in shared memory. */
export const MOST_INDEXED = 0x1000000;

export class PrivateCopy {
  readonly serial: number;
  readonly stamp: number;
  readonly count: number;
  /** Never changed once set, and never frozen, since V8 iterates frozen arrays several times slower. */
  encodedValues: readonly Encoded[] | undefined = undefined;
  /** Whether the encoded values are all primitives. */
  primitive = false;
  positions: Positions | undefined = undefined;
  /** A list's snapshot, if it holds nothing that can be changed. */
  snapshot: readonly unknown[] | undefined = undefined;
  private spent = 0;

  constructor(serial: number, count: number) {
    this.serial = serial;
    this.stamp = stampOf(serial);
    this.count = count;
  }

  /** Notes a read that costs `share` of a copy. True if earlier reads have paid for one, so never for the first. */
  charge(share: number): boolean {
    const paid = this.spent >= tuning.copyAfterShare;
    this.spent += share;
    return paid;
  }

  /** The positions of every `stride`th encoded value. The encoded values must have been copied. */
  index(stride: number): Positions {
    if (this.positions !== undefined) return this.positions;
    const encodedValues = this.encodedValues as readonly Encoded[];
    const positions = new Positions();
    for (let i = 0; i < encodedValues.length; i += stride) positions.add(encodedValues[i] as Encoded, i);
    this.positions = positions;
    return positions;
  }
}

/** Holds the latest copy. Serial 0 is no version's. */
export class Shelf {
  copy: PrivateCopy = new PrivateCopy(0, 0);
}

/** By buffer id, oldest first. */
const shelves: Map<number, WeakRef<Shelf>> = /* @__PURE__ */ new Map();

/** The shelf that this thread's attachments to a buffer share, so that attaching in every task does not copy in every task. */
export function shelfFor(id: number): Shelf {
  const known = shelves.get(id)?.deref();
  if (known !== undefined) return known;
  const fresh = new Shelf();
  shelves.delete(id);
  shelves.set(id, new WeakRef(fresh));
  for (const [oldest, reference] of shelves) {
    if (shelves.size <= tuning.rememberedCopies) break;
    shelves.delete(oldest);
    // A weak reference holds on until the event loop turns, which in a long loop is too late.
    const shelf = reference.deref();
    if (shelf !== undefined) shelf.copy = new PrivateCopy(0, 0);
  }
  return fresh;
}

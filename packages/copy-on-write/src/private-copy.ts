/*
 * A thread's own copy of one version. It is ordinary memory, so holding it keeps no shared memory from being reused.
 *
 * A copy starts with only the serial and the count. The items are copied when that pays: for an iteration, or once
 * single reads of the shared version have cost about as much as copying would. They are kept encoded. A primitive is
 * its own encoding, and anything else is decoded afresh for each caller, so no caller can change what another reads.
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
  /** What reads of the shared version have cost so far, where copying it costs 1. */
  private spent = 0;

  constructor(serial: number, count: number) {
    this.serial = serial;
    this.stamp = stampOf(serial);
    this.count = count;
  }

  /** Counts a read that costs `share` of what copying would. True once the earlier reads have cost as much in all. */
  countRead(share: number): boolean {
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

/** Holds a thread's latest copy of one collection. At first that is a dummy, since no version has serial 0. */
export class CopyHolder {
  copy: PrivateCopy = new PrivateCopy(0, 0);
}

/** By buffer id, oldest first. */
const holders: Map<number, WeakRef<CopyHolder>> = /* @__PURE__ */ new Map();

/** This thread's attachments to a buffer share one holder, so that attaching in each task does not copy each time. */
export function holderFor(id: number): CopyHolder {
  const known = holders.get(id)?.deref();
  if (known !== undefined) return known;
  const fresh = new CopyHolder();
  holders.delete(id);
  holders.set(id, new WeakRef(fresh));
  for (const [oldest, reference] of holders) {
    if (holders.size <= tuning.rememberedCopies) break;
    holders.delete(oldest);
    // Drop the copy now: a WeakRef keeps its target alive until the event loop turns, which a long loop prevents.
    const holder = reference.deref();
    if (holder !== undefined) holder.copy = new PrivateCopy(0, 0);
  }
  return fresh;
}

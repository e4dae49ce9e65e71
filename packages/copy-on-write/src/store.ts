/*
 * A sequence of encoded values, on top of the shared versions (versions.ts) and this thread's private copy (private-copy.ts).
 * A list or a set has one encoded value per entry, and a map two: the key, which is searched for, and the value.
 */
import type { Encoded, Memory } from '@latchless/core';
import { identicalEncoded } from '@latchless/core/encoding';
import { refuseReentry, whileUpdating } from '@latchless/core/keyed';
import { Positions } from './positions.ts';
import { ITEMS_PER_READ, MOST_INDEXED, PrivateCopy, SEARCHES_PER_COPY, type Shelf } from './private-copy.ts';
import { itemOf, type Splice, type Version } from './version.ts';
import { type Edit, Versions } from './versions.ts';

/** A private copy that has its encoded values. */
export type FullCopy = PrivateCopy & { readonly encodedValues: readonly Encoded[] };

export class Store {
  readonly versions: Versions;
  private readonly memory: Memory;
  private readonly shelf: Shelf;
  /** Encoded values per entry. */
  private readonly stride: number;

  constructor(memory: Memory, shelf: Shelf, stride: number) {
    this.versions = new Versions(memory);
    this.memory = memory;
    this.shelf = shelf;
    this.stride = stride;
  }

  /** The number of encoded values. */
  count(): number {
    const { copy } = this.shelf;
    return this.versions.vouchesFor(copy.stamp) ? copy.count : this.readCount();
  }

  /** The whole of the current version. */
  all(): FullCopy {
    const { copy } = this.shelf;
    return copy.encodedValues !== undefined && this.versions.vouchesFor(copy.stamp)
      ? (copy as FullCopy)
      : this.readAll();
  }

  /** The encoded value at `index`, which counts from the end if it is negative. */
  at(index: number): Encoded | undefined {
    const { encodedValues, stamp } = this.shelf.copy;
    if (encodedValues === undefined || !this.versions.vouchesFor(stamp)) return this.readAt(index);
    return index < 0 ? encodedValues.at(index) : encodedValues[index];
  }

  /** The position of the first entry that starts with `key`, or -1. */
  indexOf(key: Encoded): number {
    const { positions, stamp } = this.shelf.copy;
    if (positions !== undefined && this.versions.vouchesFor(stamp)) return positions.get(key);
    return this.search(key, false) as number;
  }

  /** The encoded value that follows `key` in its entry. */
  valueAfter(key: Encoded): Encoded | undefined {
    const { encodedValues, positions, stamp } = this.shelf.copy;
    if (positions === undefined || !this.versions.vouchesFor(stamp)) return this.search(key, true);
    const position = positions.get(key);
    return position < 0 ? undefined : encodedValues?.[position + 1];
  }

  /** As `Versions.write`, but refused inside a callback of `update`. */
  write(edit: Edit): boolean {
    refuseReentry(this.memory, undefined);
    return this.versions.write(edit);
  }

  /** Appends the entry of `key`, or else replaces its `value`, if entries have one. Says whether anything was written. */
  put(key: Encoded, value?: Encoded): boolean {
    const first = itemOf(key);
    const rest = value === undefined ? [] : [itemOf(value, false)];
    return this.write((version) => {
      const found = version.find(first, 0, this.stride);
      if (found < 0) return { start: version.count, end: version.count, items: [first, ...rest] };
      return value === undefined ? undefined : { start: found + 1, end: found + 2, items: rest };
    });
  }

  /** Removes the first entry that starts with `key`, and says whether there was one. */
  delete(key: Encoded): boolean {
    const item = itemOf(key);
    return this.write((version) => {
      const start = version.find(item, 0, this.stride);
      return start < 0 ? undefined : { start, end: start + this.stride, items: [] };
    });
  }

  clear(): void {
    this.write(({ count }) => (count === 0 ? undefined : { start: 0, end: count, items: [] }));
  }

  /** Replaces all encoded values by what `change` makes of them. It may run user code, and runs again after a conflict. */
  update(change: (copy: FullCopy) => readonly Encoded[]): void {
    for (;;) {
      const copy = this.all();
      const encodedValues = whileUpdating(this.memory, null, change, copy);
      const splice = this.difference(copy.encodedValues, encodedValues);
      if (splice === undefined || this.write(({ serial }) => (serial === copy.serial ? splice : undefined))) return;
    }
  }

  /** One entry for each key of `encodedValues`, in the place of its first and with the value of its last, as in a `Map`. */
  distinct(encodedValues: readonly Encoded[]): Encoded[] {
    const positions = new Positions();
    const entries: Encoded[] = [];
    for (let i = 0; i < encodedValues.length; i += this.stride) {
      const position = positions.add(encodedValues[i] as Encoded, entries.length);
      if (position === entries.length) entries.push(encodedValues[i] as Encoded);
      if (this.stride === 2) entries[position + 1] = encodedValues[i + 1] as Encoded;
    }
    return entries;
  }

  /** The splice that keeps what the two have in common at either end, or `undefined` if that is everything. */
  private difference(old: readonly Encoded[], next: readonly Encoded[]): Splice | undefined {
    const common = Math.min(old.length, next.length);
    let start = 0;
    while (start < common && identicalEncoded(old[start] as Encoded, next[start] as Encoded)) start++;
    if (start === old.length && start === next.length) return undefined;
    let kept = 0;
    while (start + kept < common && identicalEncoded(old.at(-1 - kept) as Encoded, next.at(-1 - kept) as Encoded))
      kept++;
    const items = next
      .slice(start, next.length - kept)
      .map((encoded, i) => itemOf(encoded, (start + i) % this.stride === 0));
    return { start, end: old.length - kept, items };
  }

  private readCount(): number {
    return this.versions.read((version) => this.copyOf(version).count);
  }

  private readAll(): FullCopy {
    return this.versions.read((version) => fill(this.copyOf(version), version));
  }

  private readAt(index: number): Encoded | undefined {
    return this.versions.read((version) => {
      const copy = this.copyOf(version);
      const { count } = copy;
      if (copy.encodedValues !== undefined || copy.charge(ITEMS_PER_READ / count))
        return fill(copy, version).encodedValues.at(index);
      return index >= count || index < -count ? undefined : version.encoded(index < 0 ? index + count : index);
    });
  }

  /** What `indexOf` gives, or what `valueAfter` gives if the value is `wanted`. */
  private search(key: Encoded, wanted: boolean): Encoded | undefined {
    const item = itemOf(key);
    return this.versions.read((version) => {
      const copy = this.copyOf(version);
      const indexed = copy.count <= MOST_INDEXED * this.stride && copy.charge(1 / SEARCHES_PER_COPY);
      const position = indexed ? fill(copy, version).index(this.stride).get(key) : version.find(item, 0, this.stride);
      if (!wanted) return position;
      return position < 0 ? undefined : version.encoded(position + 1);
    });
  }

  private copyOf(version: Version): PrivateCopy {
    const { shelf } = this;
    if (shelf.copy.serial !== version.serial) shelf.copy = new PrivateCopy(version.serial, version.count);
    return shelf.copy;
  }
}

function fill(copy: PrivateCopy, version: Version): FullCopy {
  if (copy.encodedValues === undefined) {
    copy.encodedValues = version.encodedValues();
    copy.primitive = copy.encodedValues.every((encoded) => typeof encoded !== 'object' || encoded === null);
  }
  return copy as FullCopy;
}

/*
 * A sequence of encoded values. Reads go to this thread's copy (private-copy.ts) while that is current, and otherwise
 * to the shared version (versions.ts). An entry of a list or set is one value; an entry of a map is a key and a value.
 */
import type { Encoded, Memory } from '@latchless/core';
import { identicalEncoded } from '@latchless/core/encoding';
import { refuseReentry, whileUpdating } from '@latchless/core/keyed';
import { Positions } from './positions.ts';
import { type CopyHolder, ITEMS_PER_READ, MOST_INDEXED, PrivateCopy, SEARCHES_PER_COPY } from './private-copy.ts';
import { itemOf, type Splice, type Version } from './version.ts';
import { type Edit, Versions } from './versions.ts';

/** A private copy whose items have been copied. */
export type FullCopy = PrivateCopy & { readonly encodedValues: readonly Encoded[] };

export class Store {
  readonly versions: Versions;
  private readonly memory: Memory;
  private readonly holder: CopyHolder;
  /** Encoded values per entry. */
  private readonly stride: number;

  constructor(memory: Memory, holder: CopyHolder, stride: number) {
    this.versions = new Versions(memory);
    this.memory = memory;
    this.holder = holder;
    this.stride = stride;
  }

  /** The number of encoded values. */
  count(): number {
    const { copy } = this.holder;
    return this.versions.isCurrent(copy.stamp) ? copy.count : this.readCount();
  }

  /** The whole of the current version. */
  all(): FullCopy {
    const { copy } = this.holder;
    return copy.encodedValues !== undefined && this.versions.isCurrent(copy.stamp)
      ? (copy as FullCopy)
      : this.readAll();
  }

  /** The encoded value at `index`, which counts from the end if it is negative. */
  at(index: number): Encoded | undefined {
    const { encodedValues, stamp } = this.holder.copy;
    if (encodedValues === undefined || !this.versions.isCurrent(stamp)) return this.readAt(index);
    return index < 0 ? encodedValues.at(index) : encodedValues[index];
  }

  /** The position of the first entry that starts with `key`, or -1. */
  indexOf(key: Encoded): number {
    const { positions, stamp } = this.holder.copy;
    if (positions !== undefined && this.versions.isCurrent(stamp)) return positions.get(key);
    return this.search(key, false) as number;
  }

  /** The encoded value that follows `key` in its entry. */
  valueAfter(key: Encoded): Encoded | undefined {
    const { encodedValues, positions, stamp } = this.holder.copy;
    if (positions === undefined || !this.versions.isCurrent(stamp)) return this.search(key, true);
    const position = positions.get(key);
    return position < 0 ? undefined : encodedValues?.[position + 1];
  }

  /** As `Versions.write`, but refused inside a callback of `update`. */
  write(edit: Edit): boolean {
    refuseReentry(this.memory, undefined);
    return this.versions.write(edit);
  }

  /** Appends an entry for a new `key`. For a known one, a map replaces the value. Says whether anything was written. */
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

  /** Replaces the contents by what `change` makes of them. It may run user code, and runs again after a conflict. */
  update(change: (copy: FullCopy) => readonly Encoded[]): void {
    for (;;) {
      const copy = this.all();
      const encodedValues = whileUpdating(this.memory, null, change, copy);
      const splice = this.difference(copy.encodedValues, encodedValues);
      if (splice === undefined || this.write(({ serial }) => (serial === copy.serial ? splice : undefined))) return;
    }
  }

  /** Merges entries with equal keys as a `Map` does: the first gives the position, and the last the value. */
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
      if (copy.encodedValues !== undefined || copy.countRead(ITEMS_PER_READ / count))
        return fill(copy, version).encodedValues.at(index);
      return index >= count || index < -count ? undefined : version.encoded(index < 0 ? index + count : index);
    });
  }

  /** The slow path of `indexOf`, or with `giveValue`, that of `valueAfter`. */
  private search(key: Encoded, giveValue: boolean): Encoded | undefined {
    const item = itemOf(key);
    return this.versions.read((version) => {
      const copy = this.copyOf(version);
      const indexed = copy.count <= MOST_INDEXED * this.stride && copy.countRead(1 / SEARCHES_PER_COPY);
      const position = indexed ? fill(copy, version).index(this.stride).get(key) : version.find(item, 0, this.stride);
      if (!giveValue) return position;
      return position < 0 ? undefined : version.encoded(position + 1);
    });
  }

  private copyOf(version: Version): PrivateCopy {
    const { holder } = this;
    if (holder.copy.serial !== version.serial) holder.copy = new PrivateCopy(version.serial, version.count);
    return holder.copy;
  }
}

function fill(copy: PrivateCopy, version: Version): FullCopy {
  if (copy.encodedValues === undefined) {
    copy.encodedValues = version.encodedValues();
    copy.primitive = copy.encodedValues.every((encoded) => typeof encoded !== 'object' || encoded === null);
  }
  return copy as FullCopy;
}

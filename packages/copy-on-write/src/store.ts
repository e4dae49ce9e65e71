/*
 * A sequence of atoms, on top of the shared versions (versions.ts) and this thread's private copy (private-copy.ts).
 * A list or a set has one atom per entry, and a map two: the key, which is searched for, and the value.
 */
import { type Atom, identicalAtoms, type Memory, refuseReentry, whileUpdating } from '@latchless/core';
import { Positions } from './positions.ts';
import { ITEMS_PER_READ, MOST_INDEXED, PrivateCopy, SEARCHES_PER_COPY, type Shelf } from './private-copy.ts';
import { itemOf, type Splice, type Version } from './version.ts';
import { type Edit, Versions } from './versions.ts';

/** A private copy that has its atoms. */
export type FullCopy = PrivateCopy & { readonly atoms: readonly Atom[] };

export class Store {
  readonly versions: Versions;
  private readonly memory: Memory;
  private readonly shelf: Shelf;
  /** Atoms per entry. */
  private readonly stride: number;

  constructor(memory: Memory, shelf: Shelf, stride: number) {
    this.versions = new Versions(memory);
    this.memory = memory;
    this.shelf = shelf;
    this.stride = stride;
  }

  /** The number of atoms. */
  count(): number {
    const { copy } = this.shelf;
    return this.versions.vouchesFor(copy.stamp) ? copy.count : this.readCount();
  }

  /** The whole of the current version. */
  all(): FullCopy {
    const { copy } = this.shelf;
    return copy.atoms !== undefined && this.versions.vouchesFor(copy.stamp) ? (copy as FullCopy) : this.readAll();
  }

  /** The atom at `index`, which counts from the end if it is negative. */
  at(index: number): Atom | undefined {
    const { atoms, stamp } = this.shelf.copy;
    if (atoms === undefined || !this.versions.vouchesFor(stamp)) return this.readAt(index);
    return index < 0 ? atoms.at(index) : atoms[index];
  }

  /** The position of the first entry that starts with `key`, or -1. */
  indexOf(key: Atom): number {
    const { positions, stamp } = this.shelf.copy;
    if (positions !== undefined && this.versions.vouchesFor(stamp)) return positions.get(key);
    return this.search(key, false) as number;
  }

  /** The atom that follows `key` in its entry. */
  valueAfter(key: Atom): Atom | undefined {
    const { atoms, positions, stamp } = this.shelf.copy;
    if (positions === undefined || !this.versions.vouchesFor(stamp)) return this.search(key, true);
    const position = positions.get(key);
    return position < 0 ? undefined : atoms?.[position + 1];
  }

  /** As `Versions.write`, but refused inside a callback of `update`. */
  write(edit: Edit): boolean {
    refuseReentry(this.memory, undefined);
    return this.versions.write(edit);
  }

  /** Appends the entry of `key`, or else replaces its `value`, if entries have one. Says whether anything was written. */
  put(key: Atom, value?: Atom): boolean {
    const first = itemOf(key);
    const rest = value === undefined ? [] : [itemOf(value, false)];
    return this.write((version) => {
      const found = version.find(first, 0, this.stride);
      if (found < 0) return { start: version.count, end: version.count, items: [first, ...rest] };
      return value === undefined ? undefined : { start: found + 1, end: found + 2, items: rest };
    });
  }

  /** Removes the first entry that starts with `key`, and says whether there was one. */
  delete(key: Atom): boolean {
    const item = itemOf(key);
    return this.write((version) => {
      const start = version.find(item, 0, this.stride);
      return start < 0 ? undefined : { start, end: start + this.stride, items: [] };
    });
  }

  clear(): void {
    this.write(({ count }) => (count === 0 ? undefined : { start: 0, end: count, items: [] }));
  }

  /** Replaces all atoms by what `change` makes of them. It may run user code, and runs again after a conflict. */
  update(change: (copy: FullCopy) => readonly Atom[]): void {
    for (;;) {
      const copy = this.all();
      const atoms = whileUpdating(this.memory, null, change, copy);
      const splice = this.difference(copy.atoms, atoms);
      if (splice === undefined || this.write(({ serial }) => (serial === copy.serial ? splice : undefined))) return;
    }
  }

  /** One entry for each key of `atoms`, in the place of its first and with the value of its last, as in a `Map`. */
  distinct(atoms: readonly Atom[]): Atom[] {
    const positions = new Positions();
    const entries: Atom[] = [];
    for (let i = 0; i < atoms.length; i += this.stride) {
      const position = positions.add(atoms[i] as Atom, entries.length);
      if (position === entries.length) entries.push(atoms[i] as Atom);
      if (this.stride === 2) entries[position + 1] = atoms[i + 1] as Atom;
    }
    return entries;
  }

  /** The splice that keeps what the two have in common at either end, or `undefined` if that is everything. */
  private difference(old: readonly Atom[], next: readonly Atom[]): Splice | undefined {
    const common = Math.min(old.length, next.length);
    let start = 0;
    while (start < common && identicalAtoms(old[start] as Atom, next[start] as Atom)) start++;
    if (start === old.length && start === next.length) return undefined;
    let kept = 0;
    while (start + kept < common && identicalAtoms(old.at(-1 - kept) as Atom, next.at(-1 - kept) as Atom)) kept++;
    const items = next.slice(start, next.length - kept).map((atom, i) => itemOf(atom, (start + i) % this.stride === 0));
    return { start, end: old.length - kept, items };
  }

  private readCount(): number {
    return this.versions.read((version) => this.copyOf(version).count);
  }

  private readAll(): FullCopy {
    return this.versions.read((version) => fill(this.copyOf(version), version));
  }

  private readAt(index: number): Atom | undefined {
    return this.versions.read((version) => {
      const copy = this.copyOf(version);
      const { count } = copy;
      if (copy.atoms !== undefined || copy.charge(ITEMS_PER_READ / count)) return fill(copy, version).atoms.at(index);
      return index >= count || index < -count ? undefined : version.atom(index < 0 ? index + count : index);
    });
  }

  /** What `indexOf` gives, or what `valueAfter` gives if the value is `wanted`. */
  private search(key: Atom, wanted: boolean): Atom | undefined {
    const item = itemOf(key);
    return this.versions.read((version) => {
      const copy = this.copyOf(version);
      const indexed = copy.count <= MOST_INDEXED * this.stride && copy.charge(1 / SEARCHES_PER_COPY);
      const position = indexed ? fill(copy, version).index(this.stride).get(key) : version.find(item, 0, this.stride);
      if (!wanted) return position;
      return position < 0 ? undefined : version.atom(position + 1);
    });
  }

  private copyOf(version: Version): PrivateCopy {
    const { shelf } = this;
    if (shelf.copy.serial !== version.serial) shelf.copy = new PrivateCopy(version.serial, version.count);
    return shelf.copy;
  }
}

function fill(copy: PrivateCopy, version: Version): FullCopy {
  if (copy.atoms === undefined) {
    copy.atoms = version.atoms();
    copy.primitive = copy.atoms.every((atom) => typeof atom !== 'object' || atom === null);
  }
  return copy as FullCopy;
}

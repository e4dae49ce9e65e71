import { type Atom, equalAtoms } from '@latchless/core';
import { digestOf } from './digest.ts';

/** Where atoms first occur, by value. Private to a thread. */
export class Positions {
  private readonly primitives: Map<Atom, number> = new Map();
  private readonly objects: Map<number, [atom: Atom, position: number][]> = new Map();

  /** The position of an equal atom, or -1. */
  get(atom: Atom): number {
    if (typeof atom !== 'object') return this.primitives.get(atom) ?? -1;
    return this.objects.get(digestOf(atom))?.find(([other]) => equalAtoms(other, atom))?.[1] ?? -1;
  }

  /** Notes `position` unless an equal atom has one, and gives the position that holds. */
  add(atom: Atom, position: number): number {
    if (typeof atom !== 'object') {
      const first = this.primitives.get(atom);
      if (first === undefined) this.primitives.set(atom, position);
      return first ?? position;
    }
    const digest = digestOf(atom);
    const alike = this.objects.get(digest) ?? [];
    const first = alike.find(([other]) => equalAtoms(other, atom));
    if (first === undefined) this.objects.set(digest, [...alike, [atom, position]]);
    return first?.[1] ?? position;
  }
}

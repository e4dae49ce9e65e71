import type { Encoded } from '@latchless/core';
import { digestOf, equalEncoded } from '@latchless/core/encoding';

/** An index from each encoded value to the position where it first occurs. Private to a thread. */
export class Positions {
  private readonly primitives: Map<Encoded, number> = new Map();
  private readonly objects: Map<number, [encoded: Encoded, position: number][]> = new Map();

  /** The position of an equal encoded value, or -1. */
  get(encoded: Encoded): number {
    if (typeof encoded !== 'object') return this.primitives.get(encoded) ?? -1;
    return this.objects.get(digestOf(encoded))?.find(([other]) => equalEncoded(other, encoded))?.[1] ?? -1;
  }

  /** Records `position` unless an equal value is already there, and gives the position now recorded. */
  add(encoded: Encoded, position: number): number {
    if (typeof encoded !== 'object') {
      const first = this.primitives.get(encoded);
      if (first === undefined) this.primitives.set(encoded, position);
      return first ?? position;
    }
    const digest = digestOf(encoded);
    const alike = this.objects.get(digest) ?? [];
    const first = alike.find(([other]) => equalEncoded(other, encoded));
    if (first === undefined) this.objects.set(digest, [...alike, [encoded, position]]);
    return first?.[1] ?? position;
  }
}

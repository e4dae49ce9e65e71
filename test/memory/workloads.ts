/* Ways to scatter a structure's free room. Each keeps its data under a third of `maxBytes`, and throws if it is refused. */
import { ok } from 'node:assert/strict';
import { type Holder, isWhole, textOf } from './holders.ts';

type Random = (bound: number) => number;

/** What a structure may spend on an item besides its text. */
const OVERHEAD = 100;

export interface Mix {
  readonly places: number;
  /** The length of the next text for a place. */
  lengthOf(random: Random, place: number): number;
  /** The next place to change. */
  pick(random: Random, places: number): number;
}

const anywhere = (random, places) => random(places);

export const mixes: Record<string, (maxBytes: number) => Mix> = {
  'one in 20 is long': (maxBytes) => ({
    places: 474,
    lengthOf: (random) => (random(20) === 0 ? random(maxBytes / 50) : random(400)),
    pick: anywhere,
  }),
  'a fifth comes and goes among lasting small ones': (maxBytes) => ({
    places: maxBytes >> 12,
    lengthOf: (random, place) => (place === 0 ? maxBytes / 10 + random(maxBytes / 10) : random(600)) | 0,
    pick: (random, places) => (random(3) === 0 ? 0 : random(places)),
  }),
  'every length': (maxBytes) => ({
    places: 200,
    lengthOf: (random) => Math.floor((maxBytes / 8) ** (random(1000) / 1000)),
    pick: anywhere,
  }),
};

/** Overwrites and deletes the places from `first` on, with at most `budget` bytes in them, and then empties them. */
export function churn(holder: Holder, mix: Mix, random: Random, steps: number, budget: number, first = 0): void {
  const texts = new Map<number, string>();
  const weightOf = (text) => (text === undefined ? 0 : text.length + OVERHEAD);
  let live = 0;
  const take = (place) => {
    const expected = texts.get(place);
    const text = holder.take(first + place, expected);
    ok(holder.replace ? text === expected : isWhole(text), `place ${place} gave a damaged text`);
    live -= weightOf(text);
    texts.delete(place);
  };
  for (let step = 0; step < steps; step++) {
    const place = mix.pick(random, mix.places);
    if (texts.has(place) && (!holder.replace || random(4) === 0)) take(place);
    const text = textOf(first * steps + step, mix.lengthOf(random, place));
    const after = live - weightOf(texts.get(place)) + weightOf(text);
    if (after > budget || random(8) === 0) continue;
    if (texts.has(place)) holder.replace(first + place, text);
    else holder.put(first + place, text);
    texts.set(place, text);
    live = after;
  }
  for (const place of [...texts.keys()]) take(place);
}

import { attach } from 'latchless';
import { seededRandom } from '../support/random.ts';
import { holderOf, textOf } from './holders.ts';
import { churn, mixes } from './workloads.ts';

function together(gate: Int32Array, parties: number) {
  Atomics.add(gate, 0, 1);
  Atomics.notify(gate, 0);
  for (let seen = Atomics.load(gate, 0); seen < parties; seen = Atomics.load(gate, 0)) Atomics.wait(gate, 0, seen);
}

/** Each thread churns a few places of its own, with its share of the data. */
export function ownPlaces({ kind, handle, maxBytes, gate, parties, id, seed, steps }) {
  const holder = holderOf(kind, attach(handle));
  const mix = { ...mixes['one in 20 is long'](maxBytes), places: 4 };
  together(gate, parties);
  churn(holder, mix, seededRandom(seed + id), steps, (0.3 * maxBytes) / parties, 4 * id);
}

/** All threads overwrite 112 places, and one text in 20 is long. Only every eighth place takes those, to bound the data. */
export function sharedPlaces({ kind, handle, maxBytes, gate, parties, id, seed, steps }) {
  const holder = holderOf(kind, attach(handle));
  const random = seededRandom(seed + id);
  together(gate, parties);
  for (let step = 0; step < steps; step++) {
    const place = random(112);
    holder.replace(place, textOf(step, random(place % 8 === 0 && random(5) < 2 ? maxBytes / 52 : 400)));
  }
}

/** All threads overwrite one place, so their calls together need several times the region. */
export function oneFifth({ kind, handle, maxBytes, gate, parties, id, seed, steps }) {
  const holder = holderOf(kind, attach(handle));
  const random = seededRandom(seed + id);
  together(gate, parties);
  for (let step = 0; step < steps; step++) {
    holder.replace(0, textOf(step, Math.floor(maxBytes / 5) - random(maxBytes / 10)));
    holder.replace(1 + random(100), textOf(step, random(400)));
  }
}

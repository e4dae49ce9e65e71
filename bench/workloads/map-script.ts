/*
 * The operations of one thread on a map, drawn before the clock starts.
 *
 * Reads and updates go to the `entries` keys that all threads share, which stay in the map. Inserts add keys of the
 * thread's own and removes take out its oldest, so every answer is known however the threads interleave. Every block
 * of 100 operations holds the mix exactly, in random order. With as many removes as inserts the script is a cycle.
 */
import { seededRandom } from '../../test/support/random.ts';
import { type Key, type KeyKind, makeKey, type ValueKind, VERSIONS, values } from './data.ts';

export const READ = 0;
export const INSERT = 1;
export const REMOVE = 2;
export const UPDATE = 3;

export type Mix = readonly [read: number, insert: number, remove: number, update: number];

export interface MapParams {
  key: KeyKind;
  value: ValueKind;
  entries: number;
  /** In percent. Absent where the work is filling the map. */
  mix?: Mix;
  /** Keys are drawn by Zipf's law, not uniformly. */
  zipf?: boolean;
}

export interface Script {
  kinds: Uint8Array;
  ids: Int32Array;
  keys: Key[];
  /** For the inserts and updates of two cycles, in order: a cycle must not write what the last one left. */
  written: unknown[];
}

/** How many of its own keys a thread has in the map at the start: more than one block can remove. */
export const BACKLOG = 64;
const ZIPF_EXPONENT = 0.99;

/** Long enough to touch most keys, or more of them than any cache holds. A multiple of 1,000. */
function scriptLength({ key, entries }: MapParams): number {
  return Math.min(Math.max(Math.ceil(entries / 250), 100), key === 'int32' ? 4000 : 500) * 1000;
}

/** The size of the map once every thread has been through its script. */
export function finalSize(params: MapParams, threads: number): number {
  const [, insert = 0, remove = 0] = params.mix ?? [];
  return params.entries + (insert === 0 ? 0 : threads * (BACKLOG + (scriptLength(params) / 100) * (insert - remove)));
}

/** The id of the `index`th key of a thread's own. */
export function ownId(params: MapParams & { mix: Mix }, thread: number, index: number): number {
  const [, insert, remove] = params.mix;
  const ring = (scriptLength(params) / 100) * insert + (insert === remove ? 0 : BACKLOG);
  return params.entries + thread * ring + (index % ring);
}

export function drawScript(params: MapParams & { mix: Mix }, thread: number): Script {
  const length = scriptLength(params);
  const random = seededRandom(thread + 1);
  const pick = params.zipf ? zipf(params.entries, random) : () => random(params.entries);
  const block = params.mix.flatMap((share, kind) => Array<number>(share).fill(kind));
  const kinds = new Uint8Array(length);
  const ids = new Int32Array(length);
  let inserted = BACKLOG;
  let removed = 0;
  for (let i = 0; i < length; i++) {
    const place = i % 100;
    const other = place + random(100 - place);
    const kind = block[other] as number;
    block[other] = block[place] as number;
    block[place] = kinds[i] = kind;
    if (kind === INSERT) ids[i] = ownId(params, thread, inserted++);
    else ids[i] = kind === REMOVE ? ownId(params, thread, removed++) : pick();
  }
  const written: unknown[] = [];
  const writes = ids.filter((_, i) => kinds[i] === INSERT || kinds[i] === UPDATE);
  for (const cycle of [0, 1]) {
    for (const [i, id] of writes.entries()) written.push(values[params.value].make(id, (i + cycle) % VERSIONS));
  }
  return { kinds, ids, keys: keysOf(params, ids), written };
}

/** One string for each shared key: equal to the stored one, but another object. */
function keysOf({ key, entries }: MapParams, ids: Int32Array): Key[] {
  const shared = Array<Key | undefined>(key === 'int32' ? 0 : entries).fill(undefined);
  const hasher = new Set<Key>(['']);
  const keys: Key[] = [];
  for (const id of ids) {
    const made = shared[id] ?? makeKey(key, id);
    if (id < shared.length) shared[id] = made;
    // The engine keeps a string's hash. A long script would not come round again, for `Map` to gain from that, in time.
    hasher.has(made);
    keys.push(made);
  }
  return keys;
}

function zipf(count: number, random: (bound: number) => number): () => number {
  let total = 0;
  const cumulative = Float64Array.from({ length: count }, (_, rank) => (total += (rank + 1) ** -ZIPF_EXPONENT));
  return () => {
    const point = (random(2 ** 30) / 2 ** 30) * total;
    let low = 0;
    for (let high = count - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((cumulative[middle] as number) < point) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

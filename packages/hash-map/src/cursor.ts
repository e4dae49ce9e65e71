/*
 * Iteration that holds nothing between steps, and survives any number of resizes.
 *
 * The cursor is a position among the hashes, not in a table. The hashes are cut into ranges of about 16 slots each. A
 * step lists the live hashes of one range in whatever table is current, and each is then looked up as `get` would. A
 * key belongs to one range and each range is listed once, so a key that stays is seen exactly once.
 *
 * In plain order, deleting what one visits (or always evicting the first key) would leave the survivors crowded into
 * one end of the table. So the walk starts at a key drawn evenly from all, and takes the ranges in bit-reversed order.
 * The draw depends only on the table, so walks of an unchanged map agree.
 */
import type { Atom } from '@latchless/core';
import { CLAIMS, isLive, STATE, ZERO_SLOT } from './layout.ts';
import type { Store } from './store.ts';

const SLOTS_PER_RANGE = 16;
/** Enough to hit a key in all but a nearly empty table, where crowding does not matter. */
const DRAWS = 256;

/** Gives `pick(key, value)` of every entry. The value is read only if it is `wanted`. */
export function* walk<T>(
  store: Store,
  wanted: boolean,
  pick: (key: Atom, value: Atom) => T,
): Generator<T, undefined, unknown> {
  const { table } = store;
  const shield = table.enterCurrent();
  const width = 2 ** (32 - Math.max(0, Math.floor(Math.log2(table.capacity / SLOTS_PER_RANGE))));
  const origin = drawHash(store);
  table.exit(shield);
  for (let step = 0; step < 2 ** 32 / width; step++) {
    const low = ((origin ^ reverseBits(step)) & -width) >>> 0;
    const hashes = liveHashes(store, low, low + width - 1);
    if (step === 0) hashes.push(...hashes.splice(0, hashes.indexOf(origin)));
    for (const hash of hashes) {
      const entries = store.entriesOf(hash, wanted);
      for (let i = 0; i < entries.length; i += 2) yield pick(entries[i] as Atom, entries[i + 1] as Atom);
    }
  }
}

/** The hash of some live slot of the pinned table, or 0. */
function drawHash({ memory, region, table }: Store): number {
  let bits = Math.imul(table.address ^ (region.tally() << 8), 0x9e3779b1) ^ memory.load(table.address + CLAIMS);
  for (let left = Math.min(DRAWS, table.capacity); left > 0; left--) {
    bits = Math.imul(bits ^ (bits >>> 15) ^ left, 0x9e3779b1);
    const slot = table.home(bits);
    if (isLive(memory.load(slot + STATE))) return memory.load(slot);
  }
  return 0;
}

/** The hashes from `low` to `high`, as unsigned numbers, that have a live state. */
function liveHashes({ memory, table }: Store, low: number, high: number): number[] {
  const hashes: number[] = [];
  const shield = table.enterCurrent();
  if (low === 0 && isLive(memory.load(table.address + ZERO_SLOT + STATE))) hashes.push(0);
  let slot = table.home(low);
  const homes = (table.home(high) - slot) / 2;
  for (let visited = 0; visited < table.capacity; visited++, slot = table.after(slot)) {
    const hash = memory.load(slot);
    if (hash === 0) {
      if (visited >= homes) break;
    } else if (hash >>> 0 >= low && hash >>> 0 <= high && isLive(memory.load(slot + STATE))) hashes.push(hash);
  }
  table.exit(shield);
  return hashes;
}

function reverseBits(value: number): number {
  let reversed = 0;
  for (let rest = value, bit = 31; rest !== 0; rest >>>= 1, bit--) reversed |= (rest & 1) << bit;
  return reversed >>> 0;
}

/* What each method of `Memory` does to watched memory. Only one thread runs at a time, so nothing here is atomic. */
import { ATOMIC, ATOMIC_64, PLAIN, WRITES } from './races.ts';
import type { SharedMemory } from './shared-memory.ts';
import type { Space } from './space.ts';

export interface Access {
  /** Whether another thread may be scheduled before it. */
  readonly isStep: boolean;
  perform(shared: SharedMemory, space: Space, at: number, a: unknown, b: unknown): unknown;
}

type Perform<A, B> = (shared: SharedMemory, space: Space, at: number, a: A, b: B) => unknown;

const step = <A = number, B = A>(perform: Perform<A, B>): Access => ({ isStep: true, perform }) as Access;
const plain = <A = number, B = A>(perform: Perform<A, B>): Access => ({ isStep: false, perform }) as Access;

function get(shared: SharedMemory, space: Space, at: number, mode = ATOMIC): number {
  shared.access(space, at, mode);
  return space.words[at] as number;
}

function set(shared: SharedMemory, space: Space, at: number, value: number, mode = ATOMIC): void {
  shared.access(space, at, mode + WRITES);
  space.words[at] = value;
}

function get64(shared: SharedMemory, space: Space, at: number): bigint {
  if (at % 2 !== 0) throw new RangeError(`A 64-bit access at the odd position ${at}`);
  return BigInt(get(shared, space, at, ATOMIC_64) >>> 0) | (BigInt(get(shared, space, at + 1, ATOMIC_64)) << 32n);
}

function set64(shared: SharedMemory, space: Space, at: number, value: bigint): void {
  if (at % 2 !== 0) throw new RangeError(`A 64-bit access at the odd position ${at}`);
  set(shared, space, at, Number(BigInt.asIntN(32, value)), ATOMIC_64);
  set(shared, space, at + 1, Number(BigInt.asIntN(32, value >> 32n)), ATOMIC_64);
}

/** A read-modify-write. `change` gives `undefined` to leave the word alone. */
function update(change: (old: number, a: number, b: number) => number | undefined): Access {
  return step((shared, space, at, a, b) => {
    const old = get(shared, space, at);
    const value = change(old, a, b);
    if (value !== undefined) set(shared, space, at, value);
    return old;
  });
}

function update64(change: (old: bigint, a: bigint, b: bigint) => bigint | undefined): Access {
  return step<bigint>((shared, space, at, a, b) => {
    const old = get64(shared, space, at);
    const value = change(old, a, b);
    if (value !== undefined) set64(shared, space, at, value);
    return old;
  });
}

/** As the expected value of a CAS, this matches any. It is how a generated fault makes a store of one. */
export const ANY = Number.NaN;

const compareExchange = update((old, expected, value) =>
  Object.is(expected, ANY) || old === (expected | 0) ? value : undefined,
);

/** A copy of the words that hold `count` bytes. */
export const READ_BYTES: Access = plain((shared, space, at, count) => {
  const words = Math.ceil(count / 4);
  shared.accessAll(space, at, words, PLAIN);
  return space.bytes(at, words * 4).slice();
});

export const WRITE_BYTES: Access = plain<Uint8Array>((shared, space, at, source) => {
  shared.accessAll(space, at, Math.ceil(source.length / 4), PLAIN + WRITES);
  space.bytes(at, source.length).set(source);
});

/** Notices of what `Shield.speculate` and `Shield.confirm` have just done. */
export const BEGIN_SPECULATION: Access = plain((shared) => shared.beginSpeculation());
export const END_SPECULATION: Access = plain<boolean>((shared, _space, _at, confirmed) =>
  shared.endSpeculation(confirmed),
);

export const ACCESSES = {
  load: step((shared, space, at) => get(shared, space, at)),
  store: step((shared, space, at, value) => set(shared, space, at, value)),
  cas: step((shared, space, at, a, b) => compareExchange.perform(shared, space, at, a, b) === a || Object.is(a, ANY)),
  compareExchange,
  exchange: update((_, value) => value),
  add: update((old, delta) => old + (delta | 0)),
  and: update((old, mask) => old & mask),
  or: update((old, mask) => old | mask),

  load64: step(get64),
  store64: step<bigint>(set64),
  compareExchange64: update64((old, expected, value) =>
    Object.is(expected, ANY) || old === BigInt.asIntN(64, expected) ? value : undefined,
  ),
  exchange64: update64((_, value) => value),
  add64: update64((old, delta) => old + delta),

  read: plain((shared, space, at) => get(shared, space, at, PLAIN)),
  write: plain((shared, space, at, value) => set(shared, space, at, value, PLAIN)),
  clear: plain((shared, space, at, count) => {
    for (let i = 0; i < count; i++) set(shared, space, at + i, 0, PLAIN);
  }),
  copy: plain((shared, space, to, from, count) => {
    shared.accessAll(space, from, count, PLAIN);
    shared.accessAll(space, to, count, PLAIN + WRITES);
    space.words.copyWithin(to, from, from + count);
  }),

  size: step((shared, space) => {
    shared.accessLength(space, 0);
    return space.length;
  }),
  grow: step((shared, space, words) => {
    shared.accessLength(space, 0);
    if (words <= space.length) return true;
    shared.accessLength(space, WRITES);
    return space.grow(words);
  }),

  allocated: plain((shared, space, at, words) => shared.allocated(space, at, words)),
  freed: plain((shared, space, at, words) => shared.freed(space, at, words)),
} satisfies Record<string, Access>;

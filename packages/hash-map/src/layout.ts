import { type Address, BODY, ROOT, tuning } from '@latchless/core';

/** The current table. */
export const TABLE = ROOT;
/** Immutable: the two words of the hash seed, and the length below which the table does not shrink. */
export const SEED = ROOT + 1;
export const MIN_WORDS = ROOT + 3;

/** A table's successor, 0, or the ticket of a thread that is about to shrink it. */
export const NEXT = 2;
export const TICKET = 1;
/** The next chunk to hand out in a migration. */
export const CURSOR = 3;
/** The slots that have a hash; those claimed since the migration are an estimate in large tables. */
export const CLAIMS = 4;
/** ELECTED once a thread has taken on the successor, plus SEEKING for each that is seeking room for one. Only a hint. */
export const RESIZER = 5;
export const ELECTED = 1;
export const SEEKING = 2;
/** The slot of hash 0, which elsewhere means "unclaimed". */
export const ZERO_SLOT = 6;
export const SLOTS = 8;

/** A slot is its hash and then its state. */
export const STATE = 1;
/** A state that has never held anything. No state returns to it. */
export const UNUSED = 0;
/** A state or value cell whose key was deleted. */
export const DELETED = 4;
/** In a state: it is final, because the table is being migrated. */
export const FROZEN = 1;

/** In a state that refers to a bucket: it is a group, or a pair. Both high bits, so that the state stays a small integer. */
export const GROUP = 2;
export const PAIR: number = 3 << 30;

/** Within an entry. */
export const CELL = BODY;
export const KEY = BODY + 1;

export function bucketOf(state: number): Address {
  return (state & ~(PAIR | GROUP | FROZEN)) as Address;
}

/** Whether a state or value cell holds something. */
export function isLive(word: number): boolean {
  return (word & ~(DELETED | FROZEN)) !== 0;
}

/** Table lengths are powers of two, header included, so that two of them fit the reserve exactly. */
export function smallestTable(): number {
  return tuning.eager ? 16 : 128;
}

/** A migration hands out chunks of about 1,024 slots. Their "done" flags end the table. */
export function chunksOf(words: number): number {
  return Math.max(2, words >> 11);
}

export function capacityOf(words: number): number {
  return (words - SLOTS - chunksOf(words)) >> 1;
}

/** What a claim for `hash` adds to CLAIMS. Large tables count one hash in 16, so that inserts seldom share a word. */
export function claimWeight(capacity: number, hash: number): number {
  return capacity < 2048 ? 1 : (hash & 15) === 0 ? 16 : 0;
}

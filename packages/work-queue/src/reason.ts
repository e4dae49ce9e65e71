/* Why an item failed. Its node can hold the start of a message, so that failing needs no allocation. */
import {
  type Address,
  BODY,
  blockOf,
  blockWords,
  encodedWords,
  type Memory,
  NIL,
  type Region,
  readEncoded,
  type Shield,
  writeEncoded,
} from '@latchless/core';
import { REASON, REASON_WORDS } from './layout.ts';
import { causeOf, EXITED, EXPIRED, NO_ROOM, SHORT_MESSAGE } from './state.ts';

/** A sixteenth of the region, up to 64 KiB, is reserved for the messages of a queue that items have filled. */
const RESERVE_SHIFT = 4;
const MOST_RESERVED = 0x4000;
/** The most that one message may take of the reserve. */
const RESERVED_WORDS_EACH = 128;

export function reserveForReasons(heap: Region['heap']): void {
  heap.setReserve(reserveOf(heap));
}

/**
 * Stores `message`, and gives the cause to put in STATE: an unpublished block, which the caller's CAS publishes, or one
 * of the constants. `node` is `NIL` unless the caller may write to it, because no later holder can.
 */
export function writeReason(shield: Shield, heap: Region['heap'], node: Address, message: string): number {
  const { memory } = shield;
  if (node === NIL || encodedWords(message) > REASON_WORDS) {
    let text = message;
    let block = shield.tryAllocate(encodedWords(text));
    if (block === NIL) {
      text = shorten(message, RESERVED_WORDS_EACH);
      const words = blockWords(encodedWords(text));
      block = shield.tryAllocateBetween(heap.reserveEnd - reserveOf(heap), heap.reserveEnd, words);
    }
    if (block !== NIL) {
      writeEncoded(memory, block + BODY, text);
      return block;
    }
  }
  if (node === NIL) return NO_ROOM;
  writeEncoded(memory, node + REASON, shorten(message, REASON_WORDS));
  return SHORT_MESSAGE;
}

/** The block of a failed node's message, or `NIL`. */
export function reasonBlock(state: number): Address {
  return blockOf(causeOf(state));
}

/** The node and its `reasonBlock` must be protected. */
export function readReason(memory: Memory, node: number, state: number): string {
  const cause = causeOf(state);
  if (cause === EXITED) return 'The worker exited';
  if (cause === EXPIRED) return 'The lease ran out';
  if (cause === NO_ROOM) return 'fail() was called, and the queue had no room for its reason';
  return readEncoded(memory, cause === SHORT_MESSAGE ? node + REASON : cause + BODY) as string;
}

function reserveOf(heap: Region['heap']): number {
  return Math.min(MOST_RESERVED, heap.maxWords >> RESERVE_SHIFT) & ~3;
}

function shorten(message: string, words: number): string {
  let text = message;
  for (let length = 4 * words; encodedWords(text) > words; length--) text = `${message.slice(0, length)}...`;
  return text;
}

/* Why an item failed. Its node can hold the start of a message, so that failing needs no allocation. */
import {
  type Address,
  BODY,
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
import { causeOf, EXITED, EXPIRED, LONG_MESSAGE, SHORT_MESSAGE } from './state.ts';

/** A sixteenth of the region, up to 64 KiB, is reserved for the messages of a queue that items have filled. */
const RESERVE_SHIFT = 4;
const MOST_RESERVED = 0x4000;
/** The most that one message may take of the reserve. */
const RESERVED_WORDS_EACH = 128;

export function reserveForReasons(heap: Region['heap']): void {
  heap.setReserve(reserveOf(heap));
}

/**
 * Stores `message`, and gives the cause to put in STATE. Only the holder of an item's last turn may call it. A long
 * message goes into an unpublished block, which the caller's CAS publishes.
 */
export function writeReason(shield: Shield, heap: Region['heap'], node: Address, message: string): number {
  const { memory } = shield;
  if (encodedWords(message) > REASON_WORDS) {
    let text = message;
    let block = shield.tryAllocate(encodedWords(text));
    if (block === NIL) {
      text = shorten(message, RESERVED_WORDS_EACH);
      const words = blockWords(encodedWords(text));
      block = shield.tryAllocateBetween(heap.reserveEnd - reserveOf(heap), heap.reserveEnd, words);
    }
    if (block !== NIL) {
      writeEncoded(memory, block + BODY, text);
      memory.write(node + REASON, block);
      return LONG_MESSAGE;
    }
  }
  writeEncoded(memory, node + REASON, shorten(message, REASON_WORDS));
  return SHORT_MESSAGE;
}

/** The block of a failed node's message, or `NIL`. */
export function reasonBlock(memory: Memory, node: number, state: number): Address {
  return causeOf(state) === LONG_MESSAGE ? (memory.read(node + REASON) as Address) : NIL;
}

/** The node and its `reasonBlock` must be protected. */
export function readReason(memory: Memory, node: number, state: number): string {
  if (causeOf(state) === EXITED) return 'The worker exited';
  if (causeOf(state) === EXPIRED) return 'The lease ran out';
  const block = reasonBlock(memory, node, state);
  return readEncoded(memory, block === NIL ? node + REASON : block + BODY) as string;
}

function reserveOf(heap: Region['heap']): number {
  return Math.min(MOST_RESERVED, heap.maxWords >> RESERVE_SHIFT) & ~3;
}

function shorten(message: string, words: number): string {
  let text = message;
  for (let length = 4 * words; encodedWords(text) > words; length--) text = `${message.slice(0, length)}...`;
  return text;
}

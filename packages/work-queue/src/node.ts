/* The fields of one node, which the caller owns or has protected. */
import {
  type Address,
  BODY,
  blockOf,
  type Encoded,
  type Memory,
  NIL,
  type Shield,
  storeWord,
  type Word,
} from '@latchless/core';
import {
  ATTEMPT,
  BATCH_END,
  FIRST_HOLDER,
  ITEM,
  LATER_HOLDER,
  NEXT,
  NODE_WORDS,
  POSITION_HIGH,
  POSITION_LOW,
  SCHEDULED,
  STATE,
  UNNUMBERED,
} from './layout.ts';
import { FIRST_TURN, firstTurnLike, isFirstTurn, isOfAttempt, OPEN, phaseOf } from './state.ts';

/** The holder of a turn that nobody has claimed. */
export const NOBODY = 0;
/** The holder of a turn that `clear` has claimed. Any thread finishes such an item. */
export const DROPPED = 0x7fffffff;

/** Nodes that are linked to each other, and join the list together. */
export interface Batch {
  readonly first: Address;
  readonly last: Address;
  readonly length: number;
}

const LOW_LIMIT = 0x40000000;

/** The body of a new node. Its other fields are 0, `NIL` and `NOBODY`. */
const BLANK: Int32Array = /* @__PURE__ */ blankBody();

function blankBody(): Int32Array {
  const body = new Int32Array(16);
  body[STATE - BODY] = FIRST_TURN;
  body[POSITION_LOW - BODY] = UNNUMBERED;
  body[ATTEMPT - BODY] = 1;
  return body;
}

/** The number that stands for a thread in a node. It is never `NOBODY`. */
export function holderFor(owner: number): number {
  return owner + 1;
}

/** Allocates an unpublished node, open for its first turn. */
export function newNode(shield: Shield, item: Word): Address {
  const { memory } = shield;
  const node = shield.allocate(NODE_WORDS);
  memory.writeInts(node + BODY, BLANK, 0, BLANK.length);
  memory.write(node + ITEM, item);
  return node;
}

/** Allocates unpublished nodes for one or more items. */
export function newBatch(shield: Shield, items: readonly Encoded[]): Batch {
  const first = newNode(shield, storeWord(shield, items[0] as Encoded));
  let last = first;
  for (let i = 1; i < items.length; i++) {
    const node = newNode(shield, storeWord(shield, items[i] as Encoded));
    shield.memory.write(last + NEXT, node);
    last = node;
  }
  return { first, last, length: items.length };
}

/** Whether the node starts a batch that comes from the schedule. It may then be the copy of a postponed item. */
export function isScheduled(memory: Memory, node: number): boolean {
  return (memory.read(node + BATCH_END) & SCHEDULED) !== 0;
}

/** The first turn of a node, if that is still open. */
export function firstTurnOf(memory: Memory, node: number): number {
  return isScheduled(memory, node) ? firstTurnLike(memory.load(node + STATE)) : FIRST_TURN;
}

/** The number of items added up to this one. It has 53 bits, so it never wraps, however old a lease gets. */
export function positionOf(memory: Memory, node: number): number {
  return isBatchEnd(memory, node) ? readPosition(memory, node) : loadPosition(memory, node);
}

function readPosition(memory: Memory, node: number): number {
  return memory.read(node + POSITION_LOW) + memory.read(node + POSITION_HIGH) * LOW_LIMIT;
}

function loadPosition(memory: Memory, node: number): number {
  return memory.load(node + POSITION_LOW) + memory.load(node + POSITION_HIGH) * LOW_LIMIT;
}

/** The last node of a batch is numbered before it is published, so plain reads of its position are safe. */
function isBatchEnd(memory: Memory, node: number): boolean {
  return memory.read(node + BATCH_END) === node;
}

/** Numbers the last node of a batch. */
export function numberUnpublished(memory: Memory, node: number, position: number): void {
  memory.write(node + BATCH_END, node);
  memory.write(node + POSITION_HIGH, Math.floor(position / LOW_LIMIT));
  memory.write(node + POSITION_LOW, position & (LOW_LIMIT - 1));
}

/** The position of `node`, which gets one if it has none. Threads that race here store the same values. */
export function numberAfter(memory: Memory, before: number, node: number): number {
  return isBatchEnd(memory, node) ? readPosition(memory, node) : numberLater(memory, before, node);
}

function numberLater(memory: Memory, before: number, node: number): number {
  if (memory.load(node + POSITION_LOW) !== UNNUMBERED) return loadPosition(memory, node);
  const position = positionOf(memory, before) + 1;
  numberPublished(memory, node, position);
  return position;
}

export function numberPublished(memory: Memory, node: number, position: number): void {
  memory.store(node + POSITION_HIGH, Math.floor(position / LOW_LIMIT));
  memory.store(node + POSITION_LOW, position & (LOW_LIMIT - 1));
}

/** The number of the present attempt, or of a failed node's last. */
export function attemptOf(memory: Memory, node: number): number {
  return memory.load(node + ATTEMPT) >>> 0;
}

/** Raises ATTEMPT if the RETURNING `state` begins a new attempt. It only rises, so a late helper's CAS fails. */
export function countAttempt(memory: Memory, node: number, state: number): void {
  const attempt = memory.load(node + ATTEMPT);
  if (isOfAttempt(state, attempt) || memory.load(node + STATE) !== state) return;
  memory.cas(node + ATTEMPT, attempt, (attempt + 1) | 0);
}

/** Who has claimed `turn`. It may be `NOBODY` again once the turn is over. */
export function holderOf(memory: Memory, node: number, turn: number): number {
  if (isFirstTurn(turn)) return memory.load(node + FIRST_HOLDER);
  const claimed = memory.load64(node + LATER_HOLDER);
  return Number(claimed >> 32n) === turn ? Number(claimed & 0xffffffffn) : NOBODY;
}

/** Whether a node in `state` is there to be taken. */
export function isWaiting(memory: Memory, node: number, state: number): boolean {
  return phaseOf(state) === OPEN && holderOf(memory, node, state) === NOBODY;
}

/** Becomes the holder of `turn`, unless another has. Only turns after the first need a slow 64-bit CAS. */
export function claim(memory: Memory, node: number, turn: number, holder: number): boolean {
  if (isFirstTurn(turn)) return memory.cas(node + FIRST_HOLDER, NOBODY, holder);
  return claimLater(memory, node, turn, holder);
}

function claimLater(memory: Memory, node: number, turn: number, holder: number): boolean {
  const seen = memory.load64(node + LATER_HOLDER);
  if (Number(seen >> 32n) === turn || memory.load(node + STATE) !== turn) return false;
  return memory.compareExchange64(node + LATER_HOLDER, seen, (BigInt(turn) << 32n) | BigInt(holder)) === seen;
}

/** The block of the item, or `NIL`. */
export function itemBlock(memory: Memory, node: number): Address {
  return blockOf(memory.read(node + ITEM));
}

/** Protects the block of the item, if it has one. False if `turn` is over, so that the block may have gone. */
export function protectItem(shield: Shield, hazard: number, node: number, turn: number): boolean {
  const block = itemBlock(shield.memory, node);
  if (block === NIL) return true;
  shield.hold(hazard, block);
  return shield.memory.load(node + STATE) === turn;
}

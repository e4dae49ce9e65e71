/*
 * The words that say where the schedule stands. The protocol is in operations.ts.
 *
 *   OPERATION   vvvvvvvv vvvvvvvv vvvvvvvv vvvvvv00   none is in progress; v is a version, 0 until the first
 *               00aaaaaa aaaaaaaa aaaaaaaa aaaaaa01   add what the block at a describes
 *               01aaaaaa aaaaaaaa aaaaaaaa aaaaaa01   forget the key at a
 *               gggggggg gggggggg gggggggg gggggg10   move the first batch to the list; g is GONE before that
 *               gggggggg gggggggg gggggggg gggggg11   drop the first batch, likewise
 */
import type { Address, Memory, Shield } from '@latchless/core';
import { GONE, OPERATION, TREE, VERSIONS } from './layout.ts';

export const ADD = 1;
export const FORGET = 0x40000001;
export const MOVE = 2;
export const DROP = 3;

/** The counts of the items that have entered and left the tree wrap at 2^30, which is more than a region can hold. */
const COUNT_MASK = 0x3fffffff;

/** What TREE holds. `root` means nothing while the tree is empty. */
export interface Tree {
  readonly entered: number;
  readonly root: Address;
}

export function isVersion(word: number): boolean {
  return (word & 3) === 0;
}

export function kindOf(operation: number): number {
  return operation & MOVE ? operation & DROP : operation & FORGET;
}

/** A version that has not been used before, and is not 0. */
export function newVersion(memory: Memory): number {
  return memory.add(VERSIONS, 4) || newVersion(memory);
}

/** Protects a block that is not retired while OPERATION is `word`. False if that has changed. */
export function holdDuring(shield: Shield, word: number, hazard: number, block: Address): boolean {
  shield.hold(hazard, block);
  return shield.memory.load(OPERATION) === word;
}

export function unpackTree(bits: bigint): Tree {
  return { entered: Number(bits >> 32n), root: Number(bits & 0xffffffffn) as Address };
}

export function packTree(entered: number, root: Address): bigint {
  return (BigInt(wrapped(entered)) << 32n) | BigInt(root);
}

export function wrapped(count: number): number {
  return count & COUNT_MASK;
}

/** The number of items in a tree that `gone` have left and `entered` have entered. */
export function between(gone: number, entered: number): number {
  return wrapped(entered - gone);
}

/** A number of items that are in the tree at some time during the call, and so finish later. It may be 0 for all. */
export function countDelayed(memory: Memory): number {
  const version = memory.load(OPERATION);
  if (version === 0 || !isVersion(version)) return 0;
  return between(memory.load(GONE), unpackTree(memory.load64(TREE)).entered);
}

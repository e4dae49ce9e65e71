/*
 * Changing several words as one. The schedule (the tree of delays and the trie of keys) changes by one operation at a
 * time. A thread prepares its operation under a version, and commits it by one CAS of OPERATION from that version. Any
 * thread that finds it there completes it before it does anything else with the schedule, and then puts a new version
 * in its place. This is the cooperative technique of Barnes, "A Method for Implementing Lock-Free Shared Data
 * Structures", 1993.
 *
 *   operation   its steps, in order                                         its last CAS retires
 *   ADD         put a batch in the tree, or link it to the list;            its block, and the tree's old path
 *               mark the node that it copies as MOVED; add its key
 *   FORGET      unlink the key, and the branches that are left empty        the key
 *   MOVE        link the first batch to the list; raise GONE                the tree's emptied nodes
 *   DROP        retire that batch but for its first node; raise GONE        those, and that node
 *
 * Invariants
 *   O1  Each step is a CAS from a value that never comes back, so it takes effect once, however late a helper is.
 *   O2  No step needs memory, and only ADD needs any beforehand.
 *   O3  A block that a step accesses is not retired until the operation ends, or has a rule of its own: L5 for a batch,
 *       T3 for a copied node, K2 for the trie.
 *   O4  A version is not used twice, so one that is unchanged shows that the schedule is.
 */
import { type Address, BODY, blockOf, type Memory, NIL, type Shield, type Word } from '@latchless/core';
import type { DelayTree } from './delay-tree.ts';
import type { Keys, Place } from './keys.ts';
import { END_HAZARD, GONE, NEXT, NEXT_HAZARD, OPERATION, OUTER_HAZARD, STATE, TREE } from './layout.ts';
import { itemBlock } from './node.ts';
import {
  ADD,
  between,
  DROP,
  FORGET,
  holdDuring,
  isVersion,
  kindOf,
  newVersion,
  packTree,
  unpackTree,
  wrapped,
} from './operation-word.ts';
import { MOVED } from './state.ts';
import type { UntakenPart } from './untaken-part.ts';

/* The block of an ADD. */
const FIRST = BODY;
const ID = BODY + 1;
const LENGTH = BODY + 2;
const ENTERED = BODY + 3;
const ROOT = BODY + 4;
const ORIGINAL = BODY + 5;
const KEY_BRANCH = BODY + 6;
const KEY_SLOT = BODY + 7;
const KEY_BEFORE = BODY + 8;
const KEY_AFTER = BODY + 9;
/** A list that ends in `NIL`. */
const REPLACED = BODY + 10;

export interface Addition {
  readonly first: Address;
  readonly id: number;
  readonly length: number;
  /** The number of items that have entered the tree before, and its new root; or `NIL` to link the batch at once. */
  readonly entered: number;
  readonly root: Address;
  readonly replaced: readonly Address[];
  /** The postponed node of which the batch is a copy, or `NIL`. */
  readonly original: Address;
  /** Where the key goes, if there is one, and the word to put there. */
  readonly place: Place | undefined;
  readonly keyWord: Word;
}

/** The unpublished block of an ADD. Throws `OutOfMemoryError`. */
export function describe(shield: Shield, addition: Addition): Address {
  const { memory } = shield;
  const { place, replaced } = addition;
  const block = shield.allocate(REPLACED - BODY + replaced.length + 1);
  memory.write(block + FIRST, addition.first);
  memory.write(block + ID, addition.id);
  memory.write(block + LENGTH, addition.length);
  memory.write(block + ENTERED, addition.entered);
  memory.write(block + ROOT, addition.root);
  memory.write(block + ORIGINAL, addition.original);
  memory.write(block + KEY_BRANCH, place?.branch ?? NIL);
  memory.write(block + KEY_SLOT, place?.slot ?? NIL);
  memory.write(block + KEY_BEFORE, place?.word ?? NIL);
  memory.write(block + KEY_AFTER, addition.keyWord);
  for (let i = 0; i <= replaced.length; i++) memory.write(block + REPLACED + i, replaced[i] ?? NIL);
  return block;
}

export class Operations {
  private readonly memory: Memory;
  private readonly untakenPart: UntakenPart;
  private readonly tree: DelayTree;
  private readonly keys: Keys;

  constructor(memory: Memory, untakenPart: UntakenPart, tree: DelayTree, keys: Keys) {
    this.memory = memory;
    this.untakenPart = untakenPart;
    this.tree = tree;
    this.keys = keys;
  }

  /** Completes operations until there is none, and gives the version. It leaves a walk's hazards alone. */
  settle(shield: Shield): number {
    for (;;) {
      const word = this.memory.load(OPERATION);
      if (isVersion(word)) return word;
      this.help(shield, word);
    }
  }

  /** Commits and completes `operation`, and publishes the shield's blocks. False if `version` has passed. */
  run(shield: Shield, version: number, operation: number): boolean {
    if (!shield.publish(OPERATION, version, operation)) return false;
    this.help(shield, operation);
    return true;
  }

  /** On return, every operation that was prepared before the call has been completed, or can no longer commit. */
  fence(shield: Shield): void {
    if (!this.memory.cas(OPERATION, this.settle(shield), newVersion(this.memory))) this.settle(shield);
  }

  /** On return the operation is over. */
  private help(shield: Shield, operation: number): void {
    const kind = kindOf(operation);
    if (kind !== ADD && kind !== FORGET) {
      this.removeFirst(shield, operation);
      return;
    }
    const block = blockOf(operation);
    if (!holdDuring(shield, operation, OUTER_HAZARD, block)) return;
    if (kind === ADD) this.add(shield, operation, block);
    else this.keys.remove(shield, operation, block);
    this.end(shield, operation, block);
  }

  private add(shield: Shield, operation: number, block: Address): void {
    const { memory } = this;
    const root = memory.read(block + ROOT) as Address;
    if (root === NIL)
      this.untakenPart.join(shield, operation, memory.read(block + FIRST) as Address, memory.read(block + ID));
    else this.replaceTree(memory.read(block + ENTERED), memory.read(block + LENGTH), root);
    const original = memory.read(block + ORIGINAL) as Address;
    if (original !== NIL && holdDuring(shield, operation, END_HAZARD, original)) this.markMoved(shield, original);
    const slot = memory.read(block + KEY_SLOT);
    if (slot !== NIL) {
      const before = memory.read(block + KEY_BEFORE);
      shield.hold(NEXT_HAZARD, blockOf(before));
      if (holdDuring(shield, operation, END_HAZARD, memory.read(block + KEY_BRANCH) as Address))
        memory.cas(slot, before, memory.read(block + KEY_AFTER));
    }
    for (let at = block + REPLACED; memory.read(at) !== NIL; at++) shield.alsoReplace(memory.read(at));
  }

  private replaceTree(entered: number, length: number, root: Address): void {
    const seen = this.memory.load64(TREE);
    if (unpackTree(seen).entered === entered)
      this.memory.compareExchange64(TREE, seen, packTree(entered + length, root));
  }

  private markMoved(shield: Shield, node: Address): void {
    const { memory } = this;
    for (let state = memory.load(node + STATE); state !== MOVED; state = memory.load(node + STATE)) {
      shield.unlink(node + STATE, state, MOVED, itemBlock(memory, node));
    }
  }

  private removeFirst(shield: Shield, operation: number): void {
    const { memory } = this;
    const gone = operation >>> 2;
    const { root, entered } = unpackTree(memory.load64(TREE));
    const front = this.tree.front(shield, operation, { root, size: between(gone, entered) });
    if (front === undefined) return;
    const isDrop = kindOf(operation) === DROP;
    if (!isDrop) this.untakenPart.join(shield, operation, front.child, front.id);
    else if (holdDuring(shield, operation, END_HAZARD, front.child)) this.retireAllBut(shield, front.child);
    else return;
    memory.cas(GONE, gone, wrapped(gone + front.count));
    for (const node of front.emptied) shield.alsoReplace(node);
    if (isDrop) this.alsoReplaceItem(shield, front.child);
    this.end(shield, operation, isDrop ? front.child : NIL);
  }

  /** Retires the nodes that follow the protected `first` of a batch that was never linked. */
  private retireAllBut(shield: Shield, first: Address): void {
    for (
      let node = shield.protect(NEXT_HAZARD, first + NEXT);
      node !== NIL;
      node = shield.protect(NEXT_HAZARD, first + NEXT)
    ) {
      const next = this.memory.load(node + NEXT);
      this.alsoReplaceItem(shield, node);
      shield.unlink(first + NEXT, node, next, node);
    }
  }

  private alsoReplaceItem(shield: Shield, node: number): void {
    const block = itemBlock(this.memory, node);
    if (block !== NIL) shield.alsoReplace(block);
  }

  private end(shield: Shield, operation: number, replaced: Address): void {
    shield.unlink(OPERATION, operation, newVersion(this.memory), replaced);
  }
}

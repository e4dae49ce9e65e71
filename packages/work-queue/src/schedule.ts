/*
 * What a queue holds beside its lists: the delayed items (delay-tree.ts) and the keys of `addOnce` (keys.ts). This file
 * decides on each change and prepares it, and operations.ts carries it out.
 *
 * There are no timers. An item that is due counts as waiting while it is still in the tree, and joins the list when a
 * taker finds that empty or a newer item is added. No call moves more than a few batches.
 *
 * Invariants
 *   S1  Nothing joins the list ahead of an item that is due. If an add finds more of those than it moves, its own items
 *       enter the tree behind them.
 *   S2  An ADD of new items commits only under a version that was read before CLOSING was seen to be 0. `close` sets
 *       that, passes a fence and only then closes the list, so no such ADD comes after it.
 *
 * Linearization points
 *   a delayed add, addOnce that adds   the CAS of OPERATION
 *   addOnce that finds its key         the load of its slot
 *   forget                             the CAS of that slot, or its load if the key is absent
 */
import {
  type Address,
  backOff,
  basicTuning,
  blockOf,
  type Encoded,
  type Memory,
  NIL,
  type Shield,
} from '@latchless/core';
import type { Deadlines } from './deadlines.ts';
import { type Contents, DelayTree, type Insertion } from './delay-tree.ts';
import { type Hashed, Keys, type Place } from './keys.ts';
import {
  BATCH_END,
  BATCH_ID,
  BATCH_LENGTH,
  CLOSING,
  FIRST_BACK_OFF,
  GONE,
  OPERATION,
  SCHEDULED,
  STATE,
  TREE,
} from './layout.ts';
import type { Batch } from './node.ts';
import { ADD, between, DROP, FORGET, MOVE, unpackTree, wrapped } from './operation-word.ts';
import { describe, Operations } from './operations.ts';
import type { Signals } from './signals.ts';
import type { UntakenPart } from './untaken-part.ts';

/** The schedule under one version. */
export interface View extends Contents {
  readonly version: number;
  readonly entered: number;
  readonly gone: number;
  /** When the first batch is due, or `Infinity`; and its length. */
  readonly firstDue: number;
  readonly firstLength: number;
}

export interface Request {
  /** Allocates the nodes. It is not called for a key that is known. */
  readonly build: () => Batch;
  /** `undefined` for now. */
  readonly due: number | undefined;
  readonly key?: Encoded | undefined;
  /** The protected node that the batch is a copy of, and replaces if that still has this POSTPONED state. */
  readonly original?: { readonly node: Address; readonly state: number };
}

const NO_TREE: Insertion = { root: NIL, replaced: [] };

export class Schedule {
  readonly operations: Operations;
  /** As this thread last saw it. */
  view: View;
  private readonly memory: Memory;
  private readonly signals: Signals;
  private readonly deadlines: Deadlines;
  private readonly tree: DelayTree;
  private readonly keys: Keys;

  constructor(memory: Memory, untakenPart: UntakenPart, signals: Signals, deadlines: Deadlines) {
    const start = wrapped(basicTuning.counterStart);
    this.view = { version: 0, root: NIL, size: 0, entered: start, gone: start, firstDue: Infinity, firstLength: 0 };
    this.memory = memory;
    this.signals = signals;
    this.deadlines = deadlines;
    this.tree = new DelayTree(memory);
    this.keys = new Keys(memory);
    this.operations = new Operations(memory, untakenPart, this.tree, this.keys);
  }

  /** The present view. It is the same object as before if nothing has changed, which takes one load to see. */
  look(shield: Shield): View {
    return this.memory.load(OPERATION) === this.view.version ? this.view : this.lookAgain(shield);
  }

  private lookAgain(shield: Shield): View {
    const { memory } = this;
    for (;;) {
      const version = this.operations.settle(shield);
      const { root, entered } = unpackTree(memory.load64(TREE));
      const gone = memory.load(GONE);
      const size = between(gone, entered);
      const front = size === 0 ? undefined : this.tree.front(shield, version, { root, size });
      if (memory.load(OPERATION) !== version) continue;
      this.view = {
        version,
        root,
        size,
        entered,
        gone,
        firstDue: front?.due ?? Infinity,
        firstLength: front?.count ?? 0,
      };
      return this.view;
    }
  }

  /** Moves up to `most` batches that are due to the list. True if there are more. A sleeper has a timer for them. */
  moveDue(shield: Shield, most: number): boolean {
    for (let tries = 0; ; tries++) {
      const view = this.look(shield);
      if (!this.hasDue(view)) return false;
      if (tries >= most) return true;
      this.operations.run(shield, view.version, (view.gone << 2) | MOVE);
    }
  }

  /** The number of items that are due and have yet to be moved. */
  countDue(shield: Shield): number {
    for (;;) {
      const view = this.look(shield);
      if (!this.hasDue(view)) return 0;
      const count = this.tree.countDue(shield, view.version, view, this.dueBy(view));
      if (count !== undefined) return count;
    }
  }

  /** Adds a batch, with its key, in one step. Throws `OutOfMemoryError` with nothing changed. */
  add(shield: Shield, request: Request): 'added' | 'known' | 'too late' {
    const { memory, keys } = this;
    const { original } = request;
    const key = request.key === undefined ? undefined : keys.hashed(request.key);
    let batch: Batch | undefined;
    for (let round = FIRST_BACK_OFF; ; backOff(round++)) {
      const view = this.look(shield);
      if (original ? memory.load(original.node + STATE) !== original.state : memory.load(CLOSING) !== 0)
        return 'too late';
      const place = key && keys.find(shield, key);
      if (place && keys.isAt(place, key)) return 'known';
      batch ??= request.build();
      const due = request.due ?? (this.hasDue(view) ? this.dueBy(view) : undefined);
      if (!this.tryAdd(shield, view, batch, due, original?.node ?? NIL, key, place)) continue;
      // A sleeper must also hear of a time that is earlier than the one it has set its timer for.
      if (due === undefined || due < view.firstDue) this.signals.takers.signalOne();
      return 'added';
    }
  }

  /** False if the key was not known. */
  forget(shield: Shield, encoded: Encoded): boolean {
    const { keys, operations } = this;
    const key = keys.hashed(encoded);
    for (;;) {
      const version = operations.settle(shield);
      const place = keys.find(shield, key);
      if (!keys.isAt(place, key)) return false;
      if (operations.run(shield, version, blockOf(place.word) | FORGET)) return true;
    }
  }

  /** Drops batches until the tree is empty, and gives the number of their items. */
  dropAll(shield: Shield): number {
    let dropped = 0;
    for (let view = this.look(shield); view.size > 0; view = this.look(shield)) {
      if (this.operations.run(shield, view.version, (view.gone << 2) | DROP)) dropped += view.firstLength;
    }
    return dropped;
  }

  /** Commits an ADD, or frees what it has made for it. With no `due`, the batch goes straight to the list. */
  private tryAdd(
    shield: Shield,
    view: View,
    { first, last, length }: Batch,
    due: number | undefined,
    original: Address,
    key: Hashed | undefined,
    place: Place | undefined,
  ): boolean {
    const { memory } = this;
    const { version, entered } = view;
    const id = version | 1;
    memory.write(first + BATCH_END, last | SCHEDULED);
    memory.write(first + BATCH_ID, id);
    memory.write(first + BATCH_LENGTH, length);
    const made: Address[] = [];
    const keyWord = key && place ? this.keys.prepare(shield, place, key, made) : NIL;
    const insertion =
      due === undefined
        ? NO_TREE
        : this.tree.insert(shield, version, view, { due, count: length, child: first, id }, made);
    if (insertion !== undefined) {
      const { root, replaced } = insertion;
      const block = describe(shield, { first, id, length, entered, root, replaced, original, place, keyWord });
      if (this.operations.run(shield, version, block | ADD)) return true;
      made.push(block);
    }
    for (const block of made.reverse()) shield.free(block);
    return false;
  }

  private hasDue({ firstDue }: View): boolean {
    return firstDue !== Infinity && firstDue <= this.deadlines.now();
  }

  /** The present time, for a view that has a batch due, even if the wall clock has been set back since that was seen. */
  private dueBy({ firstDue }: View): number {
    return Math.max(firstDue, this.deadlines.now());
  }
}

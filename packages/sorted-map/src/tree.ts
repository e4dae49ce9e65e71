/*
 * A B+ tree whose nodes are replaced, never changed, so that each is searched with plain reads under one hazard. Only
 * the links of an inner node change in place, and they are frozen before it is copied, as in Braginsky and Petrank, "A
 * Lock-Free B+tree" (2012). Here a change is always one CAS, so no thread ever has to finish another's.
 *
 *   TOP ──▶ | –, link | "m", link |                      a write copies its leaf and swaps the link to it,
 *                │           └──▶ | m, 1 | p, 5 |        so writers meet only in a leaf, or in its parent
 *                └──▶ | a, 3 | c, 9 | k, 2 |             when it splits or goes
 *
 * Read layout.ts, path.ts, reader.ts and editor.ts, in that order, and then stem.ts and transactor.ts.
 *
 * Invariants
 *   S1  A node enters the tree once. Its keys and values never change, and neither does a frozen link.
 *   S2  No node is empty, and all leaves are at one depth. So the least key is always in the leftmost leaf.
 *   S3  An inner node leaves the tree only with every link frozen. So one with an unfrozen link is in the tree.
 *   S4  The leaves' ranges cover all keys and do not overlap. While a node is in the tree, its range can only grow.
 *   S5  A value or suffix belongs to one entry, passes to that entry's copies, and is retired by the CAS that drops it.
 *   S6  Nothing writes to a sealed node once it is published, not even to freeze a link again. So plain reads copy it.
 *
 * Linearization points
 *   a write or a poll                         the CAS on the link (editor.ts)
 *   a read, or a write that changes nothing   the load that validated its leaf
 *   a neighbour in the next leaf              the load that validated that second leaf
 *
 * Progress: lock-free. An attempt fails only because a link was swapped or frozen. A swap completes a call or lessens
 * the number of nodes, and between swaps there are only so many links to freeze.
 */

import { backOff, type Coder, type Encoded, NIL, OutOfMemoryError, type Region, type Shield } from '@latchless/core';
import {
  ADD,
  ALWAYS,
  BLIND,
  IF_ABSENT,
  type KeyedStore,
  type Mode,
  permits,
  refuseReentry,
  sum,
} from '@latchless/core/keyed';
import { Allocator } from './allocator.ts';
import { Counter } from './counter.ts';
import { Editor } from './editor.ts';
import type { Order } from './order.ts';
import { Priority } from './priority.ts';
import { type Cursor, type Entry, Reader } from './reader.ts';
import { Shrinker } from './shrink.ts';
import type { Transaction } from './transaction.ts';
import { Transactor } from './transactor.ts';

/** The round at which back-off starts. A shorter pause would end before the winner had finished its next write. */
const FIRST_BACK_OFF = 3;

export class Tree extends Reader implements KeyedStore {
  readonly keys: Coder;
  readonly values: Coder;
  private readonly allocator: Allocator;
  private readonly editor: Editor;
  private readonly shrinker: Shrinker;
  private readonly priority: Priority;
  /** Made when first needed, so that attaching stays cheap. */
  private transactor: Transactor | undefined = undefined;

  constructor(region: Region, order: Order, values: Coder, isNew: boolean) {
    super(region, order, values, isNew);
    const { memory, layout, path } = this;
    this.keys = order.coder;
    this.values = values;
    this.allocator = new Allocator(region, layout);
    this.priority = new Priority(memory);
    this.editor = new Editor(memory, layout, path, this.allocator, this.priority);
    this.shrinker = new Shrinker(memory, layout, path, this.allocator, this.editor);
    if (isNew) this.runChange((shield) => this.allocator.refillReserve(shield));
  }

  /** Sets `key` to `value`, or deletes it if that is `undefined`, as `mode` says. Throws with nothing changed. */
  write(key: Encoded, value: Encoded | undefined, mode: Mode, operand?: Encoded): Encoded | undefined {
    this.order.encode(key, this.key);
    return this.runChange((shield) => this.writeShielded(shield, key, value, mode, operand));
  }

  /** The number of keys in an ascending `cursor`, up to `limit`. */
  count(cursor: Cursor, limit: number): number {
    return new Counter(this.memory, this.layout, this.path).count(cursor, limit);
  }

  /** Runs `body`, as often as it takes, until all that it reads and writes has happened at one instant. */
  transact<R>(body: (transaction: Transaction) => R): R {
    this.transactor ??= new Transactor(this, this.allocator, this.priority);
    return this.transactor.run(body);
  }

  /** Removes the first entry, or with `reverse` the last. */
  poll(reverse: boolean): Entry | undefined {
    this.setStart(undefined, reverse);
    return this.runChange((shield) => {
      for (let round = FIRST_BACK_OFF; ; this.prepareRetry(shield, round++)) {
        const leaf = this.seek(shield, this.key, true, reverse, undefined);
        if (leaf === NIL) return undefined;
        const entry = this.entryAt(shield, leaf);
        if (entry === undefined) continue;
        refuseReentry(this.memory, entry[0]);
        if (!this.editor.remove(shield, leaf, this.index)) continue;
        // A sparse leaf at the edge is not worth a merge, since the next polls will empty it.
        if (this.editor.shrunkLevel > 0) this.shrinker.afterRemoval(shield, this.key);
        return entry;
      }
    });
  }

  /** Runs `change` under a shield, and again if other threads may have held back the memory that it needs. */
  private runChange<T>(change: (shield: Shield) => T): T {
    this.ownWrites.note();
    for (let tries = 0; ; tries++) {
      const shield = this.path.enter();
      let failure: OutOfMemoryError;
      try {
        this.editor.stored = 0;
        this.allocator.beginCall();
        return change(shield);
      } catch (error) {
        if (!(error instanceof OutOfMemoryError)) throw error;
        failure = error;
      } finally {
        shield.inUse = false;
        shield.exit();
      }
      if (!this.allocator.awaitRoom(failure, tries)) throw failure;
    }
  }

  private writeShielded(
    shield: Shield,
    key: Encoded,
    value: Encoded | undefined,
    mode: Mode,
    operand: Encoded | undefined,
  ): Encoded | undefined {
    const { editor, path } = this;
    // The word that `found` was read from. Its block stays protected, so a retry need not copy the value again.
    let known = 0;
    let found: Encoded | undefined;
    for (let round = FIRST_BACK_OFF; ; this.prepareRetry(shield, round++)) {
      const leaf = this.find(shield, key);
      const word = leaf !== NIL && path.matched ? this.memory.read(this.layout.word(leaf, this.index)) : 0;
      if (word !== known || word === 0) {
        found = word === 0 ? undefined : mode === BLIND || path.value(shield, word, true);
        known = found === undefined ? 0 : word;
        if (known !== word) continue;
      }
      if (mode > ALWAYS && mode < ADD && !permits(mode, found, operand)) return mode === IF_ABSENT ? found : undefined;
      const next = mode === ADD ? sum(this.values, found, operand as number | bigint) : value;
      if (next === undefined) {
        if (found === undefined) return undefined;
        if (!editor.remove(shield, leaf, this.index)) continue;
        this.shrinker.afterRemoval(shield, this.key);
        return found;
      }
      const written =
        found === undefined
          ? editor.insert(shield, leaf, this.index, this.key, next)
          : editor.overwrite(shield, leaf, this.index, next);
      if (written) return mode === ADD ? next : found;
      if (mode === ADD) editor.freeStoredValue(shield);
    }
  }

  private prepareRetry(shield: Shield, round: number): void {
    this.allocator.freeAttempt(shield);
    if (round > FIRST_BACK_OFF) backOff(round);
  }
}

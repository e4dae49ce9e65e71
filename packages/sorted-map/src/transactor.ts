/*
 * Transactions. The callback reads the tree and writes to private memory, and one CAS on TOP commits it. Reads are
 * validated by value whenever that word has changed, as in Dalessandro, Spear and Scott, "NOrec: Streamlining STM by
 * Abolishing Ownership Records" (2010). But nothing is locked, and most single writes leave the word alone.
 *
 *   TOP ──▶ root ══▶ inner ══▶ leaf that was read      a write below ══▶, which is frozen, copies the path up to the
 *             │        └─────▶ leaf                    last link that is not (editor.ts). So a write to what was read
 *             └────▶ inner …                           swaps TOP, and most others do not
 *
 * Read snapshot.ts for the reads, rewriter.ts for the commit, and priority.ts for contention.
 *
 * Invariants
 *   T1  A read freezes every link on its way from the root. So while that root is the map's, its leaf is in the tree
 *       with the same range (S1 in tree.ts), and the read is true: of a value, of an absent key, or of a range.
 *   T2  The snapshot's root is under a hazard, so its address cannot come back. If TOP still holds it, it has held it
 *       all along. No other address is remembered.
 *   T3  The callback is given an answer only if that, and all it was given before, were true at one instant (opacity).
 *   T4  Before the CAS, nothing is changed but frozen bits. The CAS publishes all new blocks and retires all old ones,
 *       by way of the journal, so recovery needs no code here.
 *
 * T2 needs the shield to stay open while the callback runs, as a pinned one does between calls. The callback cannot
 * enter it again (in-transaction.ts), and however slow it is, it holds back no more than a stopped thread does.
 *
 * Linearization points
 *   with writes                      the CAS on TOP
 *   with none, or if it throws       the load of TOP that validated its last read
 *
 * Progress: lock-free. A read or commit is repeated only if TOP was swapped, and the callback only if a key that it had
 * read was written. A wait for a transaction that has priority is bounded, so a dead one stops nobody.
 */
import { OutOfMemoryError, type Shield, storeWord } from '@latchless/core';
import type { Allocator } from './allocator.ts';
import { whileInTransaction } from './in-transaction.ts';
import type { Priority } from './priority.ts';
import type { Reader } from './reader.ts';
import { Rewriter } from './rewriter.ts';
import { Snapshot } from './snapshot.ts';
import { Transaction } from './transaction.ts';
import type { Write } from './write-set.ts';

/** A run of the callback that met no conflict. */
interface Run<R> {
  readonly result: R;
  readonly snapshot: Snapshot;
  readonly writes: readonly Write[];
}

/** A commit of this many writes takes as long as a pause for memory, so each try counts as one more. */
const WRITES_PER_PAUSE = 1024;

export class Transactor {
  private readonly reader: Reader;
  private readonly allocator: Allocator;
  private readonly priority: Priority;
  private readonly rewriter: Rewriter;

  constructor(reader: Reader, allocator: Allocator, priority: Priority) {
    this.reader = reader;
    this.allocator = allocator;
    this.priority = priority;
    this.rewriter = new Rewriter(reader.memory, reader.layout, reader.path, allocator);
  }

  run<R>(body: (transaction: Transaction) => R): R {
    const { path, ownWrites } = this.reader;
    // So that a loop over the map reads again: afterwards, or to be refused if the callback takes a step of it.
    ownWrites.note();
    let run: Run<R> | undefined;
    for (let tries = 0; ; tries += 1 + run.writes.length / WRITES_PER_PAUSE) {
      const shield = path.enter();
      let failure: OutOfMemoryError;
      try {
        path.freezes = true;
        for (run?.snapshot.invalidate(); ; run = undefined) {
          run ??= this.runBody(shield, body);
          if (run.writes.length === 0 || this.commit(shield, run)) return run.result;
        }
      } catch (error) {
        if (run === undefined || !(error instanceof OutOfMemoryError)) throw error;
        failure = error;
      } finally {
        path.freezes = false;
        shield.inUse = false;
        shield.exit();
        this.priority.withdraw();
      }
      if (!this.allocator.awaitRoom(failure, tries)) throw failure;
    }
  }

  private runBody<R>(shield: Shield, body: (transaction: Transaction) => R): Run<R> {
    const { reader } = this;
    for (;;) {
      const snapshot = new Snapshot(reader, shield, this.priority);
      const transaction = new Transaction(reader, snapshot);
      // The callback may catch a conflict, and then return, or throw something else.
      try {
        const result = whileInTransaction(reader.memory, body, transaction);
        if (!snapshot.hasConflict) return { result, snapshot, writes: transaction.writes.toArray() };
      } catch (error) {
        if (!snapshot.hasConflict) throw error;
      } finally {
        transaction.isOpen = false;
      }
    }
  }

  /** False at a conflict. */
  private commit(shield: Shield, { snapshot, writes }: Run<unknown>): boolean {
    const grows = writes.some((write) => write.grows);
    this.allocator.beginAttempt(shield, grows, false);
    // Once for all attempts, so that each is over sooner.
    const words = writes.map(({ value }) => (value === undefined ? 0 : storeWord(shield, value)));
    for (;;) {
      this.priority.giveWay();
      const root = snapshot.validRoot();
      if (root === undefined) break;
      if (this.rewriter.replace(shield, root, writes, words)) return true;
      this.allocator.freeAttempt(shield);
      snapshot.invalidate();
    }
    shield.discard();
    return false;
  }
}

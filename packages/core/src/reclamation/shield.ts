/*
 * One operation's right to use a region's blocks. The rules are in reclaim.ts, and what it has in hand in journal.ts.
 *
 *   const shield = region.enter();
 *   try {
 *     const block = shield.allocate(words);                  // an unpublished block: `exit` frees it unless it is published
 *     do old = shield.protect(0, at);
 *     while (!shield.publish(at, old, block, blockOf(old))); // the CAS, and with it the retiring of what it replaces
 *   } finally {
 *     shield.exit();
 *   }
 *
 * Under a shield run no user code, enter no other shield, and never sleep for long.
 *
 * Claiming a record, validating a hazard and freeing the record are three atomic accesses, which a run of calls on the same
 * block (a table, a segment) can share by pinning. To other threads a pin looks like one slow call.
 *
 *   state       record   hazard 0                      enter       exit     pin         unpin, hold(0)   release
 *   OUT         no                                   IN
 *   IN          held   whatever the call has put     mends       OUT      PINNED_IN
 *   PINNED_IN   held   the owner's block, validated  mends       PINNED               IN
 *   PINNED      held   the owner's block, validated  PINNED_IN                                         OUT
 */
import { OutOfMemoryError } from '../base/errors.ts';
import { thisOwner } from '../base/thread.ts';
import { tuning } from '../base/tuning.ts';
import { blockWords, type Heap } from '../heap/heap.ts';
import { ENTRY_TAGS, moveFirst } from '../heap/lists.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, BODY, FIRST_RECORD, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { blockOf, type Word } from '../memory/tags.ts';
import { FreeList, SMALL_WORDS } from './free-list.ts';
import { closeJournal, prepareOutcome, retireNoted, settle, weigh } from './journal.ts';
import { scan } from './reclaim.ts';
import {
  borrowAny,
  CLAIM,
  freedBy,
  HAZARDS,
  HELD,
  LARGE_ROVER,
  OUTCOME,
  OWNER,
  REPLACED,
  RETIRED,
  RUN,
  SMALL_ROVER,
  UNPUBLISHED,
} from './records.ts';
import { inProgress, type PinHolder, recoverShields, releasePins, tidySoon, watchPin } from './thread-shields.ts';
import { tidyFreeRecords } from './tidy.ts';

const OUT = 0;
const IN = 1;
const PINNED_IN = 2;
const PINNED = 3;

/** What `exit` has to do: the journal may not be empty; the retired list is due for a scan. */
const CLOSE_JOURNAL = 1;
const SCAN = 2;
/** The owner has deferred something. */
const EPILOGUE = 4;

const WATCHED = -1;

/** The error of a region that cannot hold `what`. */
export function regionFull(memory: Memory, what: string): OutOfMemoryError {
  return new OutOfMemoryError(
    `No room for ${what} within maxBytes (${memory.buffer.maxByteLength}), or none in one piece: remove something or raise maxBytes`,
  );
}

export class Shield implements PinHolder {
  readonly memory: Memory;
  /** The record held now, or held last. While held, it tells this operation from every other in progress. */
  record: number = FIRST_RECORD;
  /** The owner may set this, to find room in the heap's reserve for a block of `words` that fits nowhere else. */
  fallback: ((words: number) => Address) | undefined = undefined;
  private readonly heap: Heap;
  private readonly owner: number = thisOwner();
  private state: number = OUT;
  private pending = 0;
  /** A bit for each hazard that this operation has set. The others are left over from earlier ones. */
  private used = 0;
  /** The blocks named by `alsoReplace` for the next CAS. */
  private replacing = 0;
  /** The calls that have asked for a pin since the last one was released, or WATCHED once one was granted. */
  private calls = 0;
  private readonly freeList: FreeList;
  private epilogue: (() => void) | undefined = undefined;

  /** For `handsOver`, see free-list.ts. */
  constructor(memory: Memory, heap: Heap, handsOver = false) {
    this.memory = memory;
    this.heap = heap;
    this.freeList = new FreeList(memory, heap, handsOver);
  }

  /** Between calls: whether the owner's block is protected, so that it may be accessed with no `enter` at all. */
  get pinned(): boolean {
    return this.state === PINNED;
  }

  /** Begins an operation. True if it is pinned; otherwise `hazard` is in hazard 0, and needs validating. */
  enter(hazard: number): boolean {
    this.used = 0;
    if (this.state !== PINNED) return this.claim(hazard);
    this.state = PINNED_IN;
    return true;
  }

  /** Ends an operation, and frees its unpublished blocks. */
  exit(): void {
    if (this.pending !== 0) this.finish();
    if (this.state === PINNED_IN) this.state = PINNED;
    else this.leave();
  }

  /** Has `exit` call `epilogue` first: a `finally` that is run again if a stack overflow interrupts it. */
  defer(epilogue: () => void): void {
    // Now, since there may be no stack for it once it is needed.
    tidySoon();
    this.epilogue = epilogue;
    this.pending |= EPILOGUE;
  }

  /** Asks to keep the record after `exit`. Hazard 0 must be validated, and the owner must have noted its block. */
  pin(): void {
    if (this.state === IN) this.askForPin();
  }

  /** Has `exit` give the record back after all. */
  unpin(): void {
    if (this.state === PINNED_IN) this.state = IN;
  }

  release(): 'released' | 'busy' | 'gone' {
    if (this.state === IN || this.state === PINNED_IN) return 'busy';
    this.calls = 0;
    if (this.state === OUT) return 'gone';
    this.memory.store(this.record + CLAIM, freedBy(this.owner));
    this.state = OUT;
    return 'released';
  }

  recover(): void {
    if (this.state === IN || this.state === PINNED_IN) {
      this.unpin();
      this.memory.store(this.record + OWNER, this.owner);
      this.pending |= CLOSE_JOURNAL;
      this.exit();
    } else if (inProgress.shield === this) inProgress.shield = undefined;
  }

  /**
   * Puts `block` in hazard `index` (0 to 4). It is protected once the caller has then seen it still reachable.
   * Copying a protected address to another hazard does not carry the protection over: rotate the indexes instead.
   */
  hold(index: number, block: Address): void {
    this.used |= 1 << index;
    if (index === 0) this.holdFirst(block);
    else this.memory.store(this.record + index, block);
  }

  /** Loads the word at `at` and protects its block, if it has one. For words whose block lives while they hold it. */
  protect(index: number, at: number): Word {
    return this.protectSeen(index, at, this.memory.load(at));
  }

  /** As `protect`, for a caller that has just loaded the word. */
  protectSeen(index: number, at: number, seen: Word): Word {
    for (let word = seen; ; ) {
      const block = blockOf(word);
      if (block === NIL) return word;
      this.hold(index, block);
      const again = this.memory.load(at);
      if (again === word) return word;
      word = again;
    }
  }

  /** An unpublished block with at least `bodyWords` from `BODY` on, holding whatever was there before. Throws `OutOfMemoryError`. */
  allocate(bodyWords: number): Address {
    const block = this.tryAllocate(bodyWords);
    if (block === NIL) throw regionFull(this.memory, `${blockWords(bodyWords) * 4} more bytes`);
    return block;
  }

  /** As `allocate`, but gives `NIL` when there is no room. */
  tryAllocate(bodyWords: number): Address {
    const words = blockWords(bodyWords);
    this.pending |= CLOSE_JOURNAL;
    return this.freeList.take(this.record, words) || this.takeFromHeap(words);
  }

  /** The lowest unpublished block of exactly `words`, header included, between two positions, in the reserve too; or `NIL`. */
  tryAllocateBetween(from: number, to: number, words: number): Address {
    this.pending |= CLOSE_JOURNAL;
    return this.listClaimed(this.heap.claim(this.record + RUN, from, to, words));
  }

  /** Has later blocks sought from the bottom again. */
  rewind(): void {
    this.memory.write(this.record + SMALL_ROVER, 0);
    this.memory.write(this.record + LARGE_ROVER, 0);
  }

  /** Makes all other unpublished blocks parts of the newest, in its word at `BODY`. Replace it `WITH_PARTS`, and they go with it. */
  gatherParts(newest: Address): void {
    this.memory.write(newest + BODY, this.memory.read(newest + BLOCK_LINK));
  }

  /** Frees one unpublished block. */
  free(draft: Address): void {
    let list = this.record + UNPUBLISHED;
    for (let block = this.memory.read(list); block !== draft; block = this.memory.read(list)) {
      if (block === NIL) throw new Error(`The block at ${draft} is not a draft`);
      list = block + BLOCK_LINK;
    }
    this.heap.free(this.record + RUN, list, draft);
  }

  /** Frees every unpublished block. */
  discard(): void {
    this.heap.freeAll(this.record + RUN, this.record + UNPUBLISHED);
  }

  /**
   * A CAS that, if it succeeds, also gives every unpublished block to the structure, retires the block `replaced`, and adds `delta`
   * to the count, whenever the thread stops. What it retires can be read until the next allocation, write or `exit`.
   */
  publish(at: number, expected: number, value: number, replaced: number = NIL, delta = 0): boolean {
    return this.swap(at, expected, value, replaced, delta, this.record + UNPUBLISHED);
  }

  /** As `publish`, but the unpublished blocks stay unpublished blocks. */
  unlink(at: number, expected: number, value: number, replaced: number, delta = 0): boolean {
    return this.swap(at, expected, value, replaced, delta, 0);
  }

  /** Names one more block for the next `publish` or `unlink` to retire: `MOST_REPLACED` in all. */
  alsoReplace(block: number): void {
    this.pending |= CLOSE_JOURNAL;
    this.memory.write(this.record + REPLACED + this.replacing, block);
    this.replacing++;
  }

  /** Lets go of every unpublished block. Call it before publishing them in any other way; a death in between strands them. */
  disown(): void {
    this.memory.write(this.record + UNPUBLISHED, NIL);
  }

  /** Retires a block that this thread has made unreachable in any other way; a death in between strands it. */
  retire(block: number): void {
    if (this.pending & SCAN) this.scanOwn(HAZARDS);
    this.memory.write(this.record + REPLACED, block);
    if (retireNoted(this.memory, this.heap, this.record, this.record + REPLACED)) this.pending |= SCAN;
  }

  /** Frees the unprotected retired blocks of this record and of every free one. True if there were any. */
  collect(): boolean {
    for (let index = 1; index < HAZARDS; index++) {
      if ((this.used & (1 << index)) === 0 && this.memory.load(this.record + index) !== NIL) this.hold(index, NIL);
    }
    this.pending = (this.pending & ~SCAN) | CLOSE_JOURNAL;
    const { memory, heap, record, freeList } = this;
    const cleared = freeList.clear(record);
    const scanned = scan(memory, heap, record, HAZARDS);
    const handedOver = freeList.handsOver && freeList.clearHandedOver(record);
    return tidyFreeRecords(memory, heap) || cleared || scanned || handedOver;
  }

  private askForPin(): void {
    if (this.calls !== WATCHED) {
      if (++this.calls < tuning.callsPerPin) return;
      watchPin(this);
      this.calls = WATCHED;
    }
    this.state = PINNED_IN;
    if (inProgress.shield === this) inProgress.shield = undefined;
  }

  private holdFirst(block: Address): void {
    this.unpin();
    this.memory.store(this.record + CLAIM, block | HELD);
  }

  private claim(hazard: number): false {
    if (inProgress.shield !== undefined || inProgress.tidying !== undefined || this.state !== OUT) recoverShields();
    inProgress.shield = this;
    if (this.memory.cas(this.record + CLAIM, freedBy(this.owner), hazard | HELD)) this.state = IN;
    else this.moveRecord(hazard);
    return false;
  }

  private moveRecord(hazard: number): void {
    const record = borrowAny(this.memory, this.heap);
    if (record === 0) {
      inProgress.shield = undefined;
      throw regionFull(this.memory, 'the bookkeeping of one more thread');
    }
    this.record = record;
    this.state = IN;
    this.memory.store(record + OWNER, this.owner);
    this.memory.store(record + CLAIM, hazard | HELD);
  }

  private leave(): void {
    if (this.state !== IN) throw new Error('A shield was entered under another, or left twice');
    this.memory.store(this.record + CLAIM, freedBy(this.owner));
    this.state = OUT;
    if (inProgress.shield === this) inProgress.shield = undefined;
  }

  private finish(): void {
    try {
      this.replacing = 0;
      if (closeJournal(this.memory, this.heap, this.record)) this.pending |= SCAN;
      this.epilogue?.();
      this.epilogue = undefined;
      if (this.pending & SCAN) this.freeList.offer(this.record);
      if (this.pending & SCAN) this.scanOwn(this.state === PINNED_IN ? 1 : 0);
      this.pending = 0;
    } catch (error) {
      tidySoon();
      throw error;
    }
  }

  /** `published` is the list that the CAS gives to the structure, or 0. */
  private swap(
    at: number,
    expected: number,
    value: number,
    replaced: number,
    delta: number,
    published: number,
  ): boolean {
    const { memory, record, replacing } = this;
    if (this.pending & SCAN) this.scanOwn(HAZARDS);
    const { pending } = this;
    this.pending = pending | CLOSE_JOURNAL;
    this.replacing = 0;
    // The CAS retires one untagged block in its own step. Anything more needs an outcome.
    const block = replaced & ENTRY_TAGS ? NIL : replaced;
    const tagged = replaced ^ block;
    const outcome = (delta | replacing | tagged) === 0 ? 0 : prepareOutcome(memory, record, replacing, tagged, delta);
    const link = block + BLOCK_LINK;
    if (!memory.casNoted(at, expected, value, record + OUTCOME, outcome, published, block, link, record + RETIRED)) {
      return false;
    }
    let due = block !== NIL && weigh(memory, this.heap, record, memory.read(block + BLOCK_WORDS));
    if (outcome !== 0) due = settle(memory, this.heap, record, outcome) || due;
    this.pending = (published === 0 ? pending : pending & ~CLOSE_JOURNAL) | (due ? SCAN : 0);
    return true;
  }

  private scanOwn(ownHazards: number): void {
    this.freeList.clear(this.record);
    scan(this.memory, this.heap, this.record, ownHazards, this.freeList);
    this.pending &= ~SCAN;
  }

  /** Next fit: a search starts at a rover, the position where the last one ended. */
  private takeFromHeap(words: number): Address {
    const { memory, heap, record } = this;
    // A block that is large for its region would otherwise be placed around small ones that are about to go.
    if (words > heap.maxWords >> 6) this.collect();
    // Large blocks have their own rover, so that they do not drag the small ones past holes that fit.
    const rover = record + (words > SMALL_WORDS ? LARGE_ROVER : SMALL_ROVER);
    const block = this.listClaimed(heap.reuse(record + RUN, memory.read(rover), words)) || this.makeRoom(words);
    if (block === NIL) return NIL;
    // Not past the allocation buffer, of which most may come free again.
    memory.write(rover, block + words);
    this.freeList.refill(record, block, words);
    return block;
  }

  private makeRoom(words: number): Address {
    const run = this.record + RUN;
    const claimed = (this.collect() ? this.heap.reuse(run, 0, words) : NIL) || this.heap.extend(run, words);
    const block = this.listClaimed(claimed) || (this.fallback?.(words) ?? NIL);
    return block === NIL && releasePins() ? this.makeRoom(words) : block;
  }

  /** Makes an unpublished block of one that the heap has just left in RUN. */
  private listClaimed(block: Address): Address {
    if (block !== NIL) moveFirst(this.memory, block, this.record + RUN, this.record + UNPUBLISHED);
    return block;
  }
}

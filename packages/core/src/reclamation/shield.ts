/*
 * A shield is one operation's hold on a hazard record, and with it the right to read, allocate and retire a region's
 * blocks. docs/core.md gives the rules for using one. reclaim.ts says why it is safe, and journal.ts how it is
 * recovered.
 *
 *   const shield = region.enter();
 *   try {
 *     const block = shield.allocate(words);                  // unpublished: `exit` frees it unless it is published
 *     do old = shield.protect(0, at);
 *     while (!shield.publish(at, old, block, blockOf(old))); // the CAS, which also retires what it replaces
 *   } finally {
 *     shield.inUse = false;
 *     shield.exit();
 *   }
 *
 * Claiming a record, validating a hazard and freeing the record are three atomic accesses. A run of calls on the same
 * block (a table, a segment) can share them by pinning the record. To other threads a pin looks like one slow call.
 *
 *   state       record   hazard 0                       enter       exit     pin         unpin, hold(0)   release
 *   OUT         none                                    IN
 *   IN          held     whatever the call has put                  OUT      PINNED_IN
 *   PINNED_IN   held     the owner's block, validated               PINNED               IN
 *   PINNED      held     the owner's block, validated   PINNED_IN                                         OUT
 *
 * Different shields nest, each with its own record. Entering one that is IN or PINNED_IN throws if it is in use, and
 * otherwise first recovers the operation that abandoned it.
 */
import { thisOwner } from '../base/thread.ts';
import { tuning } from '../base/tuning.ts';
import { blockWords, type Heap } from '../heap/heap.ts';
import { ENTRY_TAGS } from '../heap/lists.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, BODY, FIRST_RECORD, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { blockOf, type Word } from '../memory/tags.ts';
import { Allocator, type Ranges, regionFull } from './allocator.ts';
import { Cutter } from './cutter.ts';
import { FreeList } from './free-list.ts';
import { closeJournal, prepareOutcome, retireNoted, settle, weigh } from './journal.ts';
import { scan } from './reclaim.ts';
import {
  borrowAny,
  CLAIM,
  freedBy,
  HAZARDS,
  HELD,
  hazardWord,
  OUTCOME,
  OWNER,
  REPLACED,
  RETIRED,
  RUN,
  SPECULATING,
  UNPUBLISHED,
} from './records.ts';
import { inProgress, type OpenShield, prepareToNest, tidySoon, watchPin } from './thread-shields.ts';
import { tidyFreeRecords } from './tidy.ts';

const OUT = 0;
const IN = 1;
const PINNED_IN = 2;
const PINNED = 3;

/** The work that may be pending for `exit`: emptying the journal, scanning the retired list, calling the epilogue. */
const CLOSE_JOURNAL = 1;
const SCAN = 2;
const EPILOGUE = 4;

const WATCHED = -1;

function refuseSecondEntry(): never {
  tidySoon();
  throw new Error(
    'This shield is in use: an operation may not start another under the same shield, ' +
      'and must end with `finally { shield.inUse = false; shield.exit(); }`',
  );
}

export class Shield implements OpenShield {
  readonly memory: Memory;
  /** The record held now, or held last. While held, it tells this operation from every other in progress. */
  record: number = FIRST_RECORD;
  /**
   * Whether an operation is running under this shield. Its `finally` must clear this by an assignment before it calls
   * anything, even `exit`: a call can overflow the stack, and then only this tells that the operation is over.
   */
  inUse = false;
  /** The owner may set this, to name all the room that it can spare if that includes some of the heap's reserve. */
  fallback: (() => Ranges | undefined) | undefined = undefined;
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
  private readonly allocator: Allocator;
  private readonly cutter: Cutter;
  private epilogue: (() => void) | undefined = undefined;

  /** For `handsOver`, see free-list.ts. */
  constructor(memory: Memory, heap: Heap, handsOver = false) {
    this.memory = memory;
    this.heap = heap;
    this.freeList = new FreeList(memory, heap, handsOver);
    this.allocator = new Allocator(memory, heap, this.freeList, this);
    this.cutter = new Cutter(memory, heap, this.allocator, this);
  }

  /** Between calls: whether the owner's block is protected, so that it may be accessed with no `enter` at all. */
  get pinned(): boolean {
    return this.state === PINNED;
  }

  /** Begins an operation. True if it is pinned; otherwise `hazard` is in hazard 0, and needs validating. */
  enter(hazard: number): boolean {
    const isPinned = this.state === PINNED;
    if (isPinned) this.state = PINNED_IN;
    else this.claim(hazard);
    this.used = 0;
    this.inUse = true;
    return isPinned;
  }

  /** Ends an operation, and frees its unpublished blocks. */
  exit(): void {
    this.inUse = false;
    if (this.pending !== 0) this.finish();
    if (this.state === PINNED_IN) this.state = PINNED;
    else this.leave();
  }

  /** Has `exit` call `epilogue`, which must enter no shield. If a stack overflow interrupts it, it is called again. */
  defer(epilogue: () => void): void {
    // Ask for the microtask now: after an overflow there may be no stack left to ask with.
    tidySoon();
    this.epilogue = epilogue;
    this.pending |= EPILOGUE;
  }

  /** Asks to keep the record after `exit`. Hazard 0 must be validated, and the owner must remember its block. */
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
    if (this.inUse) return;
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

  /** Loads the word at `at` and protects its block, if any. The block must not be retired while the word names it. */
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

  /**
   * Begins to read blocks with no hazard on them (reclaim.ts, R5). Until `confirm`, any read may give garbage, or throw
   * because it lies outside the buffer. So write nothing, bound every loop, and allocate nothing by a length just read.
   */
  speculate(index: number): void {
    this.hold(index, SPECULATING as Address);
  }

  /** Whether the reads since `speculate(index)` were sound. If so, `block`, one of those read, is now protected. */
  confirm(index: number, block: Address): boolean {
    return this.memory.cas(this.record + index, hazardWord(index, SPECULATING), hazardWord(index, block));
  }

  /** An unpublished block with at least `bodyWords` from `BODY` on, not zeroed. Throws `OutOfMemoryError`. */
  allocate(bodyWords: number): Address {
    const block = this.tryAllocate(bodyWords);
    if (block === NIL) throw this.allocator.refuse(blockWords(bodyWords));
    return block;
  }

  /** As `allocate`, but gives `NIL` when there is no room. */
  tryAllocate(bodyWords: number): Address {
    const words = blockWords(bodyWords);
    this.pending |= CLOSE_JOURNAL;
    return this.freeList.take(this.record, words) || this.allocator.claim(words);
  }

  /**
   * As `allocate`, for `headWords` and then `dataWords`. If no gap is long enough, the block has `stubWords` in place of
   * the data, and parts (heap/parts.ts) that hold it.
   */
  allocateOrCut(headWords: number, dataWords: number, stubWords: number): Address {
    const block = this.tryAllocateOrCut(headWords, dataWords, stubWords);
    if (block === NIL) throw this.allocator.refuse(blockWords(headWords + dataWords));
    return block;
  }

  /** As `allocateOrCut`, but gives `NIL` when there is no room. */
  tryAllocateOrCut(headWords: number, dataWords: number, stubWords: number): Address {
    const words = blockWords(headWords + dataWords);
    this.pending |= CLOSE_JOURNAL;
    return (
      this.freeList.take(this.record, words) ||
      this.cutter.claim(words, blockWords(headWords + stubWords + 1), dataWords)
    );
  }

  /** As `tryAllocate`, for a caller that can do without the block. It gives up early if a search has just failed. */
  allocateIfEasy(bodyWords: number): Address {
    return this.allocator.skipsSearch(blockWords(bodyWords)) ? NIL : this.tryAllocate(bodyWords);
  }

  /** As `tryAllocateOrCut`, for a region that is kept nearly full. It cuts sooner. */
  tryAllocateNearby(headWords: number, dataWords: number, stubWords: number): Address {
    const words = blockWords(headWords + dataWords);
    this.pending |= CLOSE_JOURNAL;
    return (
      this.freeList.take(this.record, words) ||
      this.cutter.claimNearby(words, blockWords(headWords + stubWords + 1), dataWords)
    );
  }

  /** Allocates exactly `words`, header included, as low as it can between two positions, even in the reserve. */
  tryAllocateBetween(from: number, to: number, words: number): Address {
    this.pending |= CLOSE_JOURNAL;
    return this.allocator.claimBetween(from, to, words);
  }

  /** Makes the next search for room start at the bottom of the heap. */
  rewind(): void {
    this.allocator.rewind();
  }

  /** Lists all other unpublished blocks in the word `BODY` of the newest. Retiring it `WITH_PARTS` frees them too. */
  gatherParts(newest: Address): void {
    this.memory.write(newest + BODY, this.memory.read(newest + BLOCK_LINK));
  }

  /** Frees one unpublished block. */
  free(unwanted: Address): void {
    this.allocator.free(unwanted);
  }

  /** Frees every unpublished block. */
  discard(): void {
    this.heap.freeAll(this.record + RUN, this.record + UNPUBLISHED);
  }

  /**
   * A CAS. If it succeeds it also gives every unpublished block to the structure, retires the block `replaced` and adds
   * `delta` to the count, wherever the thread may stop. What it retires can be read until this shield's next
   * allocation, write or `exit`.
   */
  publish(at: number, expected: number, value: number, replaced: number = NIL, delta = 0): boolean {
    return this.swap(at, expected, value, replaced, delta, this.record + UNPUBLISHED);
  }

  /** As `publish`, but the unpublished blocks stay unpublished. */
  unlink(at: number, expected: number, value: number, replaced: number, delta = 0): boolean {
    return this.swap(at, expected, value, replaced, delta, 0);
  }

  /** Names one more block for the next `publish` or `unlink` to retire: `MOST_REPLACED` in all. */
  alsoReplace(block: number): void {
    this.pending |= CLOSE_JOURNAL;
    this.memory.write(this.record + REPLACED + this.replacing, block);
    this.replacing++;
  }

  /** Gives up the unpublished blocks, before they are published in some other way. A death in between leaks them. */
  disown(): void {
    this.memory.write(this.record + UNPUBLISHED, NIL);
  }

  /** Retires a block that this thread has made unreachable in some other way. A death in between leaks it. */
  retire(block: number): void {
    if (this.pending & SCAN) this.scanOwn(HAZARDS);
    this.memory.write(this.record + REPLACED, block);
    if (retireNoted(this.memory, this.heap, this.record, this.record + REPLACED)) this.pending |= SCAN;
  }

  /** Frees the unprotected retired blocks of this record and of every free one. True if there were any. */
  collect(): boolean {
    // Hazards that earlier operations left in this record would keep their blocks from being freed.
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

  private claim(hazard: number): void {
    if (this.inUse) refuseSecondEntry();
    const { shield, tidying, enclosing } = inProgress;
    if (shield !== undefined || tidying !== undefined || enclosing.length > 0 || this.state !== OUT) prepareToNest();
    inProgress.shield = this;
    if (this.memory.cas(this.record + CLAIM, freedBy(this.owner), hazard | HELD)) this.state = IN;
    else this.claimAnother(hazard);
  }

  private claimAnother(hazard: number): void {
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
    if (this.state !== IN) throw new Error('A shield was left twice, or kept open across an await');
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
}

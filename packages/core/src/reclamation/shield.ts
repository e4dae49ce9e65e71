import { OutOfMemoryError } from '../base/errors.ts';
import { blockWords, type Heap } from '../heap/heap.ts';
import { type Address, FIRST_SLOT, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { blockOf, type Word } from '../memory/tags.ts';
import { releasePins } from './pins.ts';
import { addRetired, scan, scanIdleSlots } from './reclaim.ts';
import { CLAIM, CLAIMED, claimSlot, HAZARDS, LARGE_ROVER, SMALL_ROVER, TALLY } from './slots.ts';
import { takeSpare } from './spares.ts';

/** Blocks above this search with a rover of their own, so that they do not drag the small ones past holes that fit. */
const SMALL_WORDS = 64;

/** The error of a region that cannot hold `what`. */
export function regionFull(memory: Memory, what: string): OutOfMemoryError {
  return new OutOfMemoryError(
    `No room for ${what} within maxBytes (${memory.buffer.maxByteLength}), or none in one piece: remove something or raise maxBytes`,
  );
}

/**
 * One operation's right to use a region's blocks: get it from `Region.enter`, and `exit` in a `finally`. The rules are
 * in reclaim.ts. Run no user code and never sleep for long under a shield.
 */
export class Shield {
  readonly memory: Memory;
  /** The slot held now, or held last. While held, it tells this operation from every other in progress. */
  slot: number = FIRST_SLOT;
  active = false;
  private readonly heap: Heap;
  private scanDue = false;
  /** A bit for each hazard that this operation has set. The others are left over from earlier ones. */
  private held = 0;

  constructor(memory: Memory, heap: Heap) {
    this.memory = memory;
    this.heap = heap;
  }

  enter(hazard: number): void {
    const claim = hazard | CLAIMED;
    if (!this.memory.cas(this.slot + CLAIM, 0, claim)) this.moveSlot(claim);
    this.active = true;
  }

  /** Ends an operation but keeps the slot and hazard 0, whose block this thread must not have retired (pin.ts). */
  rest(): void {
    if (this.scanDue) this.scanOwn(true);
    this.forget();
  }

  /** Counts the hazards set so far as left over. For a pinned shield whose reads do not `rest`. */
  forget(): void {
    this.held = 0;
  }

  exit(): void {
    this.rest();
    this.active = false;
    this.memory.store(this.slot + CLAIM, 0);
  }

  /**
   * Puts `block` in hazard `index` (0 to 4). It is protected once the caller has then seen it still reachable.
   * Copying a protected address to another hazard does not carry the protection over: rotate the indexes instead.
   */
  hold(index: number, block: Address): void {
    this.held |= 1 << index;
    this.memory.store(this.slot + index, index === 0 ? block | CLAIMED : block);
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

  /** A block with `bodyWords` from `BODY` on, holding whatever was there before. Throws `OutOfMemoryError`. */
  allocate(bodyWords: number): Address {
    const block = this.tryAllocate(bodyWords);
    if (block === NIL) throw regionFull(this.memory, `${blockWords(bodyWords) * 4} more bytes`);
    return block;
  }

  /** As `allocate`, but gives `NIL` when there is no room. */
  tryAllocate(bodyWords: number): Address {
    const words = blockWords(bodyWords);
    return takeSpare(this.memory, this.heap, this.slot, words) || this.seek(words);
  }

  /**
   * A block of `words`, header included, for a structure that keeps a reserve of two such places: the lowest room below
   * the reserve, or else one of the places, or else any room. Later blocks are sought from the bottom again.
   */
  tryAllocateReserved(words: number): Address {
    const { heap } = this;
    const end = heap.reserveEnd;
    this.collect();
    this.memory.write(this.slot + SMALL_ROVER, 0);
    this.memory.write(this.slot + LARGE_ROVER, 0);
    return (
      heap.claim(0, end - 2 * words, words) ||
      heap.claim(end - words, end, words) ||
      heap.claim(end - 2 * words, end - words, words) ||
      heap.claim(0, end, words)
    );
  }

  /** Frees a block that was never published. */
  free(block: Address): void {
    this.heap.free(block);
  }

  /** Hands over a block that this thread has made unreachable, to be freed when nobody protects it. */
  retire(block: Address): void {
    if (this.scanDue) this.scanOwn(false);
    this.scanDue = addRetired(this.memory, this.heap, this.slot, block);
  }

  /** Frees the unprotected retired blocks of this slot and of every idle one. True if there were any. */
  collect(): boolean {
    for (let index = 1; index < HAZARDS; index++) {
      if ((this.held & (1 << index)) === 0 && this.memory.load(this.slot + index) !== NIL) this.hold(index, NIL);
    }
    this.scanDue = false;
    const freedOwn = scan(this.memory, this.heap, this.slot, false, false);
    return scanIdleSlots(this.memory, this.heap) || freedOwn;
  }

  /** Adds to the region's tally. */
  count(delta: number): void {
    this.memory.add(this.slot + TALLY, delta);
  }

  private scanOwn(finished: boolean): void {
    this.scanDue = false;
    scan(this.memory, this.heap, this.slot, finished, true);
  }

  private seek(words: number): Address {
    const rover = this.slot + (words > SMALL_WORDS ? LARGE_ROVER : SMALL_ROVER);
    const block = this.heap.reuse(this.memory.read(rover), words) || this.makeRoom(words);
    if (block !== NIL) this.memory.write(rover, block + words);
    return block;
  }

  private makeRoom(words: number): Address {
    const block = (this.collect() ? this.heap.reuse(0, words) : NIL) || this.heap.extend(words);
    return block === NIL && releasePins(this) ? this.makeRoom(words) : block;
  }

  private moveSlot(claim: number): void {
    const slot = claimSlot(this.memory, this.heap, claim);
    if (slot === 0) throw regionFull(this.memory, 'the bookkeeping of one more thread');
    this.slot = slot;
  }
}

/*
 * Words that found no gap long enough, and lie in the parts of their block (heap/parts.ts). In their place the block has
 *
 *   | IN_PARTS | their number | the first part |
 *
 * Words are cut only when the alternative is to refuse them. They pass through private memory on their way in and out,
 * so the code that writes and reads encoded values sees them in one piece.
 */
import { partsOf } from '../heap/parts.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, BODY } from '../memory/layout.ts';
import { Memory } from '../memory/memory.ts';
import { bytesBetween, bytesIn } from './byte-copies.ts';
import { MANY_WORDS } from './encoded.ts';
import { damaged, IN_PARTS } from './encoded-layout.ts';

const COUNT = 1;
const FIRST_PART = 2;
export const STUB_WORDS = 3;

/** Private memory of up to 1 MiB is kept for the next value. */
const KEPT_WORDS = 0x40000;
let kept: Memory | undefined;

/** Private memory of at least `count` words. Nothing stays in it beyond the next call of this. */
export function scratchFor(count: number): Memory {
  if (kept !== undefined && kept.words.length >= count) return kept;
  const length = count > KEPT_WORDS ? count : 1 << (32 - Math.clz32(count));
  const scratch = new Memory(new ArrayBuffer(4 * length) as never);
  if (count <= KEPT_WORDS) kept = scratch;
  return scratch;
}

/** Copies `count` words of `source`, from index `from` on, into an unpublished block's parts, and writes the stub. */
export function fillParts(
  memory: Memory,
  block: Address,
  offset: number,
  source: Int32Array,
  from: number,
  count: number,
): void {
  const at = block + offset;
  memory.write(at, IN_PARTS);
  memory.write(at + COUNT, count);
  memory.write(at + FIRST_PART, memory.read(partsOf(memory, block)));
  eachPart(memory, at, count, (part, done, length) => {
    if (length < MANY_WORDS) return memory.writeInts(part, source, from + done, length);
    const bytes = new Uint8Array(source.buffer, source.byteOffset + 4 * (from + done), 4 * length);
    memory.writeWith(part, bytes.length, bytes, bytesIn);
  });
}

/** The number of words in the parts of the stub at `at`. */
export function wordsInParts(memory: Memory, at: number): number {
  return memory.read(at + COUNT);
}

/** Private memory (`scratchFor`) that holds those words, or the first `most` of them, from position 0 on. */
export function joinParts(memory: Memory, at: number, most = Infinity): Memory {
  const total = Math.min(most, wordsInParts(memory, at));
  if (total <= 0 || total > memory.size()) throw damaged();
  const scratch = scratchFor(total);
  eachPart(memory, at, total, (part, done, count) => {
    if (count < MANY_WORDS) memory.readInts(part, scratch.words, done, count);
    else bytesIn(new Uint8Array(scratch.buffer), 4 * done, memory.readWith(part, 4 * count, bytesBetween));
  });
  return scratch;
}

/** Whether `at` has a stub, whose parts hold the `count` words of `expected` from index `from` on. */
export function partsMatch(memory: Memory, at: number, expected: Int32Array, from: number, count: number): boolean {
  const isCut = memory.read(at) === IN_PARTS && memory.read(at + COUNT) === count;
  return isCut && joinParts(memory, at).matches(0, expected, from, count);
}

function eachPart(
  memory: Memory,
  at: number,
  total: number,
  copy: (at: number, done: number, count: number) => void,
): void {
  for (let done = 0, part = memory.read(at + FIRST_PART); done < total; part = memory.read(part + BLOCK_LINK)) {
    const count = Math.min(total - done, memory.read(part + BLOCK_WORDS) - BODY);
    if (!(count > 0)) throw damaged();
    copy(part + BODY, done, count);
    done += count;
  }
}

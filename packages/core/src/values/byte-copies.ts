/*
 * Bytes into and out of a byte view of shared memory.
 *
 * V8 copies shared memory word by word if both ends are aligned alike to 8 bytes, and else byte by byte, which is eight
 * times slower. An encoded value may lie at any word. So a long copy is left to `Buffer`, or goes by way of a private
 * staging buffer, on which it can be aligned at will.
 */
import { nativeWrites } from './natives.ts';

/** Below this a loop beats making a view. */
const SHORTEST_VIEW = 24;
/** Below this `set` beats the other ways, however it is aligned. */
const SHORTEST_BULK = 160;
/** Up to this, an aligned `slice` beats `Buffer`. */
const LONGEST_SLICE = 4096;
/** Small enough to stay in the processor's cache. */
export const STAGE_BYTES = 0x8000;

let staged: Uint8Array | undefined;

/** The staging buffer: private, with `STAGE_BYTES` at any alignment. Nothing is kept in it between calls. */
export function stage(): Uint8Array {
  staged ??= new Uint8Array(STAGE_BYTES + 8);
  return staged;
}

/** A view of the bytes from `start` up to `end`, to be copied at once. */
export function bytesBetween(source: Uint8Array, start: number, end: number): Uint8Array {
  return new Uint8Array(source.buffer, start, end - start);
}

/** The bytes from `start` up to `end`, with a buffer of their own. */
export function bytesOut(shared: Uint8Array, start: number, end: number): Uint8Array {
  if (start % 8 === 0 && (end - start <= LONGEST_SLICE || nativeWrites === undefined)) return shared.slice(start, end);
  const bytes = new Uint8Array(end - start);
  if (end - start >= SHORTEST_VIEW) bytesIn(bytes, 0, bytesBetween(shared, start, end));
  else for (let i = start; i < end; i++) bytes[i - start] = shared[i] as number;
  return bytes;
}

/** `target` is a view from the start of its buffer. */
export function bytesIn(target: Uint8Array, start: number, source: Uint8Array): void {
  const { length } = source;
  if (length < SHORTEST_BULK || (length <= LONGEST_SLICE && ((source.byteOffset - start) & 7) === 0))
    target.set(source, start);
  else if (nativeWrites !== undefined) nativeWrites.fill.call(target, source, start, start + length);
  else if ((source.byteOffset - start) % 8 === 0) target.set(source, start);
  else copyStaged(target, start, source);
}

function copyStaged(target: Uint8Array, start: number, source: Uint8Array): void {
  const staging = stage();
  const shift = (target.buffer instanceof ArrayBuffer ? source.byteOffset : start) % 8;
  for (let done = 0; done < source.length; done += STAGE_BYTES) {
    const piece = source.subarray(done, done + STAGE_BYTES);
    staging.set(piece, shift);
    target.set(staging.subarray(shift, shift + piece.length), start + done);
  }
}

import type { Memory } from './memory.ts';

/**
 * Brings the words at the first `count` positions, rounded up to four, into the processor's cache. The reads are plain,
 * because the misses of atomic loads hardly overlap, and the shorter the loop, the more of them do. Their result
 * overwrites the last of `positions`, only so that no compiler drops them.
 */
export function prefetch(memory: Memory, positions: Int32Array, count: number): void {
  const words = memory.lendRacy();
  const last = (words.length - 1) | 0;
  let all = 0;
  for (let i = 0; i < count; i = (i + 4) | 0) {
    const a = positions[i] as number;
    const b = positions[(i + 1) | 0] as number;
    const c = positions[(i + 2) | 0] as number;
    const d = positions[(i + 3) | 0] as number;
    if ((a | b | c | d | (last - a) | (last - b) | (last - c) | (last - d)) < 0) continue;
    all ^= (words[a] as number) ^ (words[b] as number) ^ (words[c] as number) ^ (words[d] as number);
  }
  positions[positions.length - 1] = all;
}

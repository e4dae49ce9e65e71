/*
 * Seeded hashes. A 32-bit key is permuted, so its hash is the key and never collides. Any other key (key.ts) goes
 * through HalfSipHash-1-3 (Aumasson and Bernstein), a keyed function with no known collisions that hold for every seed.
 */
import { tuning } from '@latchless/core';

/** Odd, hence invertible modulo 2^32. The first two are from Wellons's hash-prospector. */
const FIRST = 0x7feb352d;
const SECOND = 0x846ca68b | 0;
const THIRD = 0x9e3779b1 | 0;
const FIRST_INVERSE = 0x1d69e2a5;
const SECOND_INVERSE = 0x43021123;
const THIRD_INVERSE = 0x0e8b2f51;

export function permute(key: number, seed0: number, seed1: number): number {
  let bits = Math.imul(key ^ seed0, FIRST);
  bits = Math.imul((bits ^ (bits >>> 16)) + seed1, SECOND);
  return masked(Math.imul(bits ^ (bits >>> 16), THIRD), key);
}

export function unpermute(hash: number, seed0: number, seed1: number): number {
  let bits = Math.imul(hash, THIRD_INVERSE);
  bits = Math.imul(bits ^ (bits >>> 16), SECOND_INVERSE) - seed1;
  return masked(Math.imul(bits ^ (bits >>> 16), FIRST_INVERSE) ^ seed0, hash);
}

function masked(permuted: number, original: number): number {
  return original ^ ((permuted ^ original) & tuning.permuteMask);
}

/**
 * The hash of the words from `start` up to `end`, which is never 0. Their first gives their length, so the usual last
 * block, which has that, is left out.
 */
export function sip(words: Int32Array, start: number, end: number, seed0: number, seed1: number): number {
  let v0 = seed0 | 0;
  let v1 = seed1 | 0;
  let v2 = v0 ^ 0x6c796765;
  let v3 = v1 ^ 0x74656462;
  // One round for each word, and three to finish.
  for (let round = start; round < end + 3; round++) {
    const word = round < end ? (words[round] as number) : 0;
    if (round === end) v2 ^= 0xff;
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v0 = (v0 << 16) | (v0 >>> 16);
    v2 = (v2 + v3) | 0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
    v0 ^= word;
  }
  return (v1 ^ v3) & tuning.hashMask || 1;
}

import { tuning } from './tuning.ts';

/** Fetched in batches: one call costs about as much as creating a small structure. */
const pool: Int32Array<ArrayBuffer> = /* @__PURE__ */ new Int32Array(256);
let left = 0;

/** 32 unpredictable bits, for ids and hash seeds. */
export function randomWord(): number {
  if (tuning.random) return tuning.random() | 0;
  if (left === 0) left = crypto.getRandomValues(pool).length;
  return pool[--left] as number;
}

/** Fetched in batches: one call costs about as much as creating a small structure. */
const pool: Int32Array<ArrayBuffer> = /* @__PURE__ */ new Int32Array(256);
let left = 0;

/** 32 bits from the system's generator. */
export function systemRandom(): number {
  if (left === 0) left = refill().length;
  return pool[--left] as number;
}

function refill(): Int32Array {
  if (typeof globalThis.crypto?.getRandomValues === 'function') return crypto.getRandomValues(pool);
  // An audio worklet has no `crypto`. Engines seed `Math.random` from the system, apart for each thread.
  for (let i = 0; i < pool.length; i++) pool[i] = Math.random() * 2 ** 32;
  return pool;
}

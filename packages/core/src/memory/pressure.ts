/*
 * Shared buffers do not count towards a thread's garbage collection, so dropped ones would pile up. Their holder
 * therefore also keeps an ordinary ArrayBuffer of about the same size, which counts but is never touched.
 */

/** Smaller buffers are collected soon enough through the objects that come with them. */
const LIGHTEST = 256 * 1024;
/** The collector is fully alert well before this. */
const HEAVIEST = 256 * 1024 * 1024;
const REMEMBERED = 1024;

/** By buffer id, so that attaching in every task does not cause a collection in every task. */
const felt: Map<number, number> = /* @__PURE__ */ new Map();

/** Ballast for a buffer of `bytes`, unless this thread has felt about that weight from it already. */
export function pressureFor(id: number, bytes: number): ArrayBuffer | undefined {
  if (bytes < LIGHTEST) return undefined;
  const weight = Math.min(bytes, HEAVIEST);
  if (weight < 2 * (felt.get(id) ?? 0)) return undefined;
  if (felt.size >= REMEMBERED) felt.clear();
  // A buffer that is still being created has no id yet.
  if (id !== 0) felt.set(id, weight);
  try {
    return new ArrayBuffer(weight);
  } catch {
    return undefined;
  }
}

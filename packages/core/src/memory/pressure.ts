/*
 * Memory pressure. Shared buffers do not count towards a thread's garbage collection, so dropped ones would pile up.
 * Their holder therefore also keeps an ordinary ArrayBuffer of about the same size, which counts but is never touched.
 */

/** Smaller buffers are collected soon enough through the objects that come with them. */
const SMALLEST = 256 * 1024;
/** The collector runs well before it has been shown this much. */
const LARGEST = 256 * 1024 * 1024;
const REMEMBERED = 1024;

/** The sizes so far, by buffer id, so that attaching in every task does not cause a collection in every task. */
const reported: Map<number, number> = /* @__PURE__ */ new Map();

/** An ArrayBuffer to keep beside a buffer of `bytes`, unless this thread has made one about as large for it. */
export function pressureFor(id: number, bytes: number): ArrayBuffer | undefined {
  if (bytes < SMALLEST) return undefined;
  const size = Math.min(bytes, LARGEST);
  if (size < 2 * (reported.get(id) ?? 0)) return undefined;
  if (reported.size >= REMEMBERED) reported.clear();
  // A buffer that is still being created has no id yet.
  if (id !== 0) reported.set(id, size);
  try {
    return new ArrayBuffer(size);
  } catch {
    return undefined;
  }
}

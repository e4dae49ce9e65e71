import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const { Bun: bun } = globalThis as { Bun?: { gc(now: boolean): void } };
let collect: (() => void) | undefined = bun && (() => bun.gc(true));

/** Collects this thread's garbage and returns the bytes that its heap still holds. */
export function collectGarbage(): number {
  // The flag belongs to the whole process, so another thread may clear it before this one has made its context.
  while (collect === undefined) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('globalThis.gc') as (() => void) | undefined;
    // While the flags differ from Node's own, new threads cannot use its code cache and start slowly.
    setFlagsFromString('--no-expose-gc');
  }
  collect();
  return process.memoryUsage().heapUsed;
}

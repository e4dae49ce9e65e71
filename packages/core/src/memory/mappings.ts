/*
 * A growable buffer takes two kernel mappings, and a process that runs out of them (65,530 by default on Linux) is
 * aborted. Finalizers give this thread an upper bound on its live buffers. They do not run inside a synchronous loop,
 * so the bound only says when to ask the kernel, where the runtime lets us.
 */
import { OutOfMemoryError } from '../base/errors.ts';

/** Asking takes up to tens of milliseconds, so it is done once for this many buffers. */
const CHECK_EVERY = 1024;
/** Mappings left for the rest of the process, and for the buffers made before the next check. */
const HEADROOM = 6 * CHECK_EVERY;

let uncollected = 0;
let untilCheck = CHECK_EVERY;
let registry: FinalizationRegistry<undefined> | undefined;

export function trackGrowable(buffer: SharedArrayBuffer): void {
  registry ??= new FinalizationRegistry(() => uncollected--);
  registry.register(buffer, undefined);
  uncollected++;
}

/** Throws if more growable buffers would bring the process close to its limit. */
export function admitGrowable(): void {
  if (uncollected < CHECK_EVERY || --untilCheck > 0) return;
  if (mappingsLeft() < HEADROOM && !collectionHelps()) {
    throw new OutOfMemoryError(
      'Too many growable structures are alive: the process is near its limit of memory mappings (vm.max_map_count). ' +
        'Keep fewer, larger structures',
    );
  }
  untilCheck = CHECK_EVERY;
}

/** Large untouched buffers prompt the collector, which may not have noticed the dropped structures yet. */
function collectionHelps(): boolean {
  const ballast: ArrayBuffer[] = [];
  while (ballast.length < 4) {
    ballast.push(new ArrayBuffer(256 * 1024 * 1024));
    if (mappingsLeft() >= HEADROOM) return true;
  }
  return false;
}

function mappingsLeft(): number {
  try {
    const { readFileSync } = globalThis.process.getBuiltinModule('fs');
    const limit = Number(readFileSync('/proc/sys/vm/max_map_count', 'latin1'));
    return limit - readFileSync('/proc/self/maps', 'latin1').split('\n').length;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

/*
 * A growable buffer takes two kernel mappings, and a process that runs out of them (65,530 by default on Linux) is
 * aborted. Finalizers give this thread an upper bound on its live buffers. They do not run inside a synchronous loop,
 * so the bound only says when to ask the kernel or, where that is forbidden, to count the buffers on the heap.
 *
 * What is finalized is a token that the buffer keeps alive. A buffer that was registered itself would outlive every
 * minor collection, and dropped structures would pile up by the gigabyte.
 */
import { OutOfMemoryError } from '../base/errors.ts';
import { threadState } from '../base/thread.ts';
import { readProc } from './kernel.ts';

/** Asking takes up to tens of milliseconds, so it is done once for this many buffers. */
const CHECK_EVERY = 1024;
/** Mappings left for the rest of the process, and for the buffers made before the next check. */
const HEADROOM = 6144;
const USUAL_LIMIT = 65_530;

interface BufferCount {
  readonly Token: new () => object;
  readonly tokens: WeakMap<SharedArrayBuffer, object>;
  readonly registry: FinalizationRegistry<undefined>;
  /** Two upper bounds on the live buffers: those not finalized, and those found by the last count or made since. */
  unfinalized: number;
  counted: number;
  untilCheck: number;
}

let known: BufferCount | undefined;

function bufferCount(): BufferCount {
  known ??= threadState<BufferCount>('mappings', () => ({
    Token: class {},
    tokens: new WeakMap(),
    registry: new FinalizationRegistry(() => bufferCount().unfinalized--),
    unfinalized: 0,
    counted: 0,
    untilCheck: CHECK_EVERY,
  }));
  return known;
}

export function trackGrowable(buffer: SharedArrayBuffer): void {
  const state = bufferCount();
  const token = new state.Token();
  state.tokens.set(buffer, token);
  state.registry.register(token, undefined);
  state.unfinalized++;
  state.counted++;
}

/** Throws if more growable buffers would bring the process close to its limit. */
export function admitGrowable(): void {
  const state = bufferCount();
  if (state.unfinalized < CHECK_EVERY || --state.untilCheck > 0) return;
  if (!(kernelHasRoom() ?? countLeavesRoom(state))) {
    throw new OutOfMemoryError(
      'Too many growable structures are alive: the process is near its limit of memory mappings (vm.max_map_count). ' +
        'Keep fewer, larger structures',
    );
  }
  state.untilCheck = CHECK_EVERY;
}

/** `undefined` if the kernel cannot be asked. */
function kernelHasRoom(): boolean | undefined {
  const limit = readProc('sys/vm/max_map_count');
  const pressure: ArrayBuffer[] = [];
  for (;;) {
    const mappings = readProc('self/maps');
    if (limit === undefined || mappings === undefined) return undefined;
    if (Number(limit) - mappings.split('\n').length >= HEADROOM) return true;
    if (pressure.length === 4) return false;
    try {
      // Large untouched buffers prompt the collector, which may not have noticed the dropped structures yet.
      pressure.push(new ArrayBuffer(256 * 1024 * 1024));
    } catch {
      return false;
    }
  }
}

function countLeavesRoom(state: BufferCount): boolean {
  const fits = (): boolean => 2 * Math.min(state.unfinalized, state.counted) + HEADROOM < USUAL_LIMIT;
  if (globalThis.process?.platform !== 'linux' || fits()) return true;
  try {
    // Collects, and then counts. It is slow, but the only way to tell at once what has been dropped.
    state.counted = globalThis.process.getBuiltinModule('v8').queryObjects(state.Token, { format: 'count' });
  } catch {
    // The bounds stand.
  }
  return fits();
}

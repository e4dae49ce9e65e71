/*
 * Aborts the calls that share a signal, the newest first. In the other order, a thread that saw its task cancelled would
 * begin the next one before that was.
 */
import { unwatchAbort, watchAbort } from '@latchless/core/waiting';

interface Abortable {
  abort(reason: unknown): void;
}

interface Watch {
  readonly calls: Set<Abortable>;
  readonly onAbort: () => void;
}

const watches: WeakMap<AbortSignal, Watch> = /* @__PURE__ */ new WeakMap();

export function watchSignal(signal: AbortSignal, call: Abortable): void {
  const watch = watches.get(signal) ?? newWatch(signal);
  watch.calls.add(call);
}

export function unwatchSignal(signal: AbortSignal, call: Abortable): void {
  const watch = watches.get(signal);
  if (!watch?.calls.delete(call) || watch.calls.size > 0) return;
  watches.delete(signal);
  unwatchAbort(signal, watch.onAbort);
}

function newWatch(signal: AbortSignal): Watch {
  const calls = new Set<Abortable>();
  const onAbort = (): void => {
    for (const call of [...calls].reverse()) call.abort(signal.reason);
  };
  watchAbort(signal, onAbort);
  watches.set(signal, { calls, onAbort });
  return { calls, onAbort };
}

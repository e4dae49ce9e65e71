/*
 * One listener per signal, however many waits share it: Node warns from the eleventh on, and adds each in linear time.
 */

const watchers: WeakMap<AbortSignal, Set<() => void>> = /* @__PURE__ */ new WeakMap();

function onAbort(this: AbortSignal): void {
  for (const callback of watchers.get(this) ?? []) callback();
}

export function watchAbort(signal: AbortSignal, callback: () => void): void {
  const callbacks = watchers.get(signal) ?? new Set();
  if (callbacks.size === 0) {
    watchers.set(signal, callbacks);
    signal.addEventListener('abort', onAbort);
  }
  callbacks.add(callback);
}

export function unwatchAbort(signal: AbortSignal, callback: () => void): void {
  const callbacks = watchers.get(signal);
  if (!callbacks?.delete(callback) || callbacks.size > 0) return;
  signal.removeEventListener('abort', onAbort);
}

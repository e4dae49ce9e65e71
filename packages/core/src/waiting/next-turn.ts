import { after, loaded } from './timer.ts';

/** As it was when the library was loaded, like the timers. */
const soon: typeof setImmediate | undefined = /* @__PURE__ */ Reflect.get(globalThis, 'setImmediate');

/** Lets the event loop run timers and I/O, which awaiting a settled promise does not. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { start } = loaded;
    if (soon && !start?.clock) soon(resolve);
    else if (start || 'waitAsync' in Atomics) after(1, resolve);
    else resolve();
  });
}

type Method = (...args: unknown[]) => unknown;

/**
 * Wraps a method, own or inherited, to call `first` with its receiver and its first argument. Gives a function that
 * unwraps it, unless it was wrapped again.
 */
export function callFirst<T extends object>(
  prototype: T,
  key: PropertyKey,
  first: (receiver: T, argument: unknown) => void,
): () => void {
  const own = Object.hasOwn(prototype, key) ? Reflect.get(prototype, key) : undefined;
  function wrapper(this: T, ...args: unknown[]): unknown {
    first(this, args[0]);
    // An inherited method is looked up each time, since `node:domain` replaces `emit` when it is loaded.
    return ((own ?? Reflect.get(Object.getPrototypeOf(prototype), key)) as Method).apply(this, args);
  }
  Reflect.set(prototype, key, wrapper);
  return () => {
    if (Reflect.get(prototype, key) !== wrapper) return;
    if (own) Reflect.set(prototype, key, own);
    else Reflect.deleteProperty(prototype, key);
  };
}

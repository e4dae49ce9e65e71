export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Whether `await` would wait for it. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (isObject(value) || typeof value === 'function') && typeof (value as PromiseLike<unknown>).then === 'function';
}

import { show } from './show.ts';

/** Refuses anything but `undefined` or an object with only the `known` keys, so that a misspelt option is noticed. */
export function checkOptions<T extends object>(owner: string, options: T | undefined, known: readonly string[]): T {
  if (options === undefined) return {} as T;
  if (typeof options !== 'object' || options === null || Symbol.iterator in options) {
    throw new TypeError(`${owner} takes an options object { ${known.join(', ')} }, not ${show(options)}`);
  }
  for (const name in options) {
    if (known.includes(name)) continue;
    if (name === 'latchless') throw new TypeError(`${owner} takes options, not a handle: pass the handle to attach()`);
    throw new TypeError(`${owner} has no option "${name}"; its options are ${known.join(', ')}`);
  }
  return options;
}

/** Gives `value` back if it is an integer from `min` to `max`. */
export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  const message = `${name} must be an integer from ${min} to ${max}, not ${show(value)}`;
  throw typeof value === 'number' ? new RangeError(message) : new TypeError(message);
}

/** Gives `value` back if it is a number that `isAllowed`, which `range` says in words. */
export function checkTime(name: string, value: unknown, range: string, isAllowed: (time: number) => boolean): number {
  if (typeof value === 'number' && isAllowed(value)) return value;
  const message = `${name} must be a number of milliseconds ${range}, not ${show(value)}`;
  throw typeof value === 'number' ? new RangeError(message) : new TypeError(message);
}

/** Gives `value` back if a lease can last that many milliseconds. `Infinity` is no limit. */
export function checkLeaseTime(name: string, value: unknown): number {
  return checkTime(name, value, 'above 0', (time) => time > 0);
}

/** Refuses a callback that is none. */
export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') throw new TypeError(`${name} must be a function, not ${show(value)}`);
}

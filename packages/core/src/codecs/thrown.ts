/*
 * What was thrown, as an encoded value for other threads. The structured codec refuses much of what programs throw:
 * subclasses of `Error`, errors that hold a socket or a cycle, functions. Here nothing is refused. What cannot be
 * copied is left out, and an error becomes one of the nearest built-in class, with its own `name`.
 */
import { show } from '../base/show.ts';
import type { Encoded, Serialized } from '../values/encoded.ts';
import { deserialize } from './deserialize.ts';
import { ERRORS } from './format.ts';
import { serialize } from './serialize.ts';

/** What is copied of an error even if it is inherited, or not enumerable. */
const TEXTS = ['name', 'message', 'stack', 'code'];
const LINKS = ['cause', 'errors', 'error', 'suppressed'];
/** The most objects of one thrown value that are copied field by field. */
const MOST_OBJECTS = 16;

/** A copy of `thrown` in about `maxBytes` at most, without the details if it would take more. Runs user code. */
export function encodeThrown(thrown: unknown, maxBytes: number): Encoded {
  const encode = (value: unknown): Encoded => serialize([value], false, maxBytes);
  const whole = (value: unknown): Encoded | undefined => attempt(() => (hidesCode(value) ? undefined : encode(value)));
  return (
    whole(thrown) ??
    attempt(() => encode(copyable(thrown, new Set(), (value) => whole(value) !== undefined))) ??
    serialize([attempt(() => outline(thrown, maxBytes >> 3)) ?? new Error('An unreadable error')], false, Infinity)
  );
}

/** What to throw for the result of `encodeThrown`. */
export function decodeThrown(encoded: Encoded): unknown {
  return (deserialize(encoded as Serialized) as unknown[])[0];
}

/** `thrown` itself if it `fits`, and otherwise what can be kept of it. */
function copyable(thrown: unknown, seen: Set<unknown>, fits: (value: unknown) => boolean): unknown {
  if (fits(thrown)) return thrown;
  if (typeof thrown !== 'object' || thrown === null) return typeof thrown === 'string' ? thrown : show(thrown);
  if (seen.has(thrown) || seen.size >= MOST_OBJECTS) return undefined;
  seen.add(thrown);
  if (Array.isArray(thrown)) return thrown.slice(0, MOST_OBJECTS).map((item) => copyable(item, seen, fits));
  const copy = isError(thrown) ? blankError(thrown) : {};
  const listed = Object.keys(thrown);
  for (const key of new Set([...TEXTS, ...LINKS, ...listed])) {
    const field = attempt((): unknown => Reflect.get(thrown, key));
    const isKept = key === 'message' || fits(field);
    const value = LINKS.includes(key) ? copyable(field, seen, fits) : isKept ? field : undefined;
    if (value !== undefined) define(copy, key, value, listed.includes(key) || !isError(thrown));
  }
  return copy;
}

/** Whether `value` is an error of which the structured codec would drop the `code`, or that of a cause. */
function hidesCode(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || !isError(value) || depth >= MOST_OBJECTS) return false;
  const isHidden = 'code' in value && !Object.keys(value).includes('code');
  return isHidden || hidesCode(Reflect.get(value, 'cause'), depth + 1);
}

/** Only the texts of `thrown`, each cut to `length`. */
function outline(thrown: unknown, length: number): unknown {
  if (typeof thrown !== 'object' || thrown === null) return String(thrown).slice(0, length);
  const copy = blankError(thrown);
  for (const key of TEXTS) {
    const value: unknown = Reflect.get(thrown, key);
    if (typeof value === 'string') define(copy, key, value.slice(0, length), false);
    else if (typeof value === 'number') define(copy, key, value, false);
  }
  return copy;
}

/** Also for an error of another realm. */
function isError(value: object): boolean {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}

/** An error of the nearest built-in class of `thrown`, with no properties. */
function blankError(thrown: object): object {
  const classes = ERRORS.map((name): unknown => Reflect.get(globalThis, name));
  const nearest = classes.find((type) => type !== Error && typeof type === 'function' && thrown instanceof type);
  const error = new Error();
  Reflect.deleteProperty(error, 'stack');
  return Object.setPrototypeOf(error, ((nearest ?? Error) as typeof Error).prototype);
}

/** The structured codec drops a `code` that is not enumerable. */
function define(target: object, key: string, value: unknown, isListed: boolean): void {
  const enumerable = isListed || key === 'code';
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

import { type Atom, identicalAtoms, Serialized } from '../atom.ts';
import { deserialize } from './serialize.ts';

/** Equality by value, as `compareAndSet` and `includes` mean it. Runs no user code. */
export function equalAtoms(a: Atom, b: Atom): boolean {
  if (a === b) return true;
  if (a instanceof Serialized && b instanceof Serialized) {
    return a.text === b.text || equalValues(deserialize(a), deserialize(b), new Map());
  }
  if (Array.isArray(a) && Array.isArray(b)) return a.every((field, i) => equalAtoms(field, b[i]));
  return identicalAtoms(a, b);
}

/** Verdicts so far, so that an object reached by many paths is compared once. */
type Verdicts = Map<object, Map<object, boolean>>;

function equalValues(a: unknown, b: unknown, verdicts: Verdicts): boolean {
  if (!isObject(a) || !isObject(b)) return a === b || Object.is(a, b);
  const known = verdicts.get(a) ?? new Map<object, boolean>();
  const equal = known.get(b) ?? equalObjects(a, b, verdicts);
  verdicts.set(a, known.set(b, equal));
  return equal;
}

function equalObjects(a: object, b: object, verdicts: Verdicts): boolean {
  if ((Object.getPrototypeOf(a) ?? Object.prototype) !== (Object.getPrototypeOf(b) ?? Object.prototype)) return false;
  if (a instanceof Date) return Object.is(a.getTime(), (b as Date).getTime());
  if (a instanceof Map || a instanceof Set) return equalEntries(a, b as typeof a, verdicts);
  if (Array.isArray(a) && a.length !== (b as unknown[]).length) return false;
  if (ArrayBuffer.isView(a)) {
    const [left, right] = [a as Float64Array, b as Float64Array];
    return left.length === right.length && left.every((item, i) => equalValues(item, right[i], verdicts));
  }
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && equalValues(Reflect.get(a, key), Reflect.get(b, key), verdicts))
  );
}

type Collection = Map<unknown, unknown> | Set<unknown>;

function equalEntries(a: Collection, b: Collection, verdicts: Verdicts): boolean {
  if (a.size !== b.size) return false;
  const unmatched = [...b.entries()].filter(([key]) => isObject(key));
  for (const [key, value] of a.entries()) {
    if (isObject(key)) {
      const match = unmatched.findIndex(([k, v]) => equalValues(key, k, verdicts) && equalValues(value, v, verdicts));
      if (match < 0) return false;
      unmatched.splice(match, 1);
    } else if (!b.has(key) || (b instanceof Map && !equalValues(value, b.get(key), verdicts))) {
      return false;
    }
  }
  return true;
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

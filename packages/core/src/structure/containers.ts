/* What structured cloning keeps of each kind of object, and how to copy one with other members. */
import { isObject } from '../base/objects.ts';
import { show } from '../base/show.ts';
import { isPlain } from './inspectable.ts';

/** From an object to a member: a property's key, or a function that gives the text of any other step. */
export type Step = string | number | (() => string);

/** Gives what takes the place of a member, which may be the member itself. */
export type Mapper = (member: object, step: Step) => unknown;

/** Such as `locks[1]` or `byName.get("a").lock`, and '' for no steps. */
export function pathOf(steps: readonly Step[]): string {
  return steps.map(textOf).join('').replace(/^\./, '');
}

/**
 * Maps the objects in a plain object, an array, a `Map` or a `Set`, and an error's `cause`. Gives a copy if any has
 * changed, and otherwise `holder`, as it does for an object of any other kind.
 */
export function mapMembers(holder: object, map: Mapper): object {
  if (isPlain(holder)) return mapProperties(holder, map);
  if (isCollection(Map, holder)) return mapEntries(holder as Map<unknown, unknown>, map);
  if (isCollection(Set, holder)) return mapItems(holder as Set<unknown>, map);
  return isError(holder) ? mapCause(holder, map) : holder;
}

/** The objects in own, enumerable properties, apart from an error's `cause`. No getter is run. */
export function fieldsOf(holder: object): Record<string, object> {
  const fields: Record<string, object> = Object.create(null);
  if (ArrayBuffer.isView(holder)) return fields;
  for (const key of Object.keys(holder)) {
    const value: unknown = Object.getOwnPropertyDescriptor(holder, key)?.value;
    if (isObject(value) && !(key === 'cause' && isError(holder))) fields[key] = value;
  }
  return fields;
}

function mapProperties(holder: Record<string, unknown>, map: Mapper): object {
  const changes: [string | number, unknown][] = [];
  let count = 0;
  function mapProperty(member: unknown, key: string | number): void {
    count++;
    const value = isObject(member) ? map(member, key) : member;
    if (!Object.is(value, member)) changes.push([key, value]);
  }
  if (Array.isArray(holder)) holder.forEach(mapProperty);
  // Listing the keys of a long array is slow, so that is done only if it has more than its items.
  const hasNames = !Array.isArray(holder) || Object.values(holder).length > count;
  const named = hasNames ? Object.entries(holder).slice(count) : [];
  for (const [key, member] of named) mapProperty(member, key);
  if (changes.length === 0) return holder;

  const copy: object = Array.isArray(holder) ? holder.slice() : Object.create(Object.getPrototypeOf(holder));
  // Assigning to `__proto__` would set the prototype.
  for (const [key, value] of [...named, ...changes]) {
    Object.defineProperty(copy, key, { value, writable: true, enumerable: true, configurable: true });
  }
  return copy;
}

function mapEntries(holder: Map<unknown, unknown>, map: Mapper): object {
  const entries = [...Map.prototype.entries.call(holder)];
  const mapped = entries.map((entry, index): [unknown, unknown] => {
    const [key, value] = entry;
    const toValue = (): string => (isObject(key) ? `.values()[${index}]` : `.get(${show(key)})`);
    const newKey = isObject(key) ? map(key, () => `.keys()[${index}]`) : key;
    const newValue = isObject(value) ? map(value, toValue) : value;
    return Object.is(newKey, key) && Object.is(newValue, value) ? entry : [newKey, newValue];
  });
  return isSame(mapped, entries) ? holder : new Map(mapped);
}

function mapItems(holder: Set<unknown>, map: Mapper): object {
  const items = [...Set.prototype.values.call(holder)];
  const mapped = items.map((item, index) => (isObject(item) ? map(item, () => `.values()[${index}]`) : item));
  return isSame(mapped, items) ? holder : new Set(mapped);
}

function mapCause(error: Error, map: Mapper): object {
  const old: unknown = Object.getOwnPropertyDescriptor(error, 'cause')?.value;
  const cause = isObject(old) ? map(old, 'cause') : old;
  if (Object.is(cause, old)) return error;
  // Only what the constructor has made is cloned as an error.
  const copy: Error = Object.setPrototypeOf(new Error(error.message, { cause }), Object.getPrototypeOf(error));
  return Object.assign(copy, error, { cause, stack: error.stack });
}

function isSame(one: readonly unknown[], other: readonly unknown[]): boolean {
  return one.every((item, index) => Object.is(item, other[index]));
}

/** Unlike `instanceof`, this knows the collections of other realms. */
function isCollection(kind: MapConstructor | SetConstructor, value: object): boolean {
  if (!('size' in value)) return false;
  try {
    kind.prototype.has.call(value, undefined);
    return true;
  } catch {
    return false;
  }
}

function isError(value: object): value is Error {
  return Object.prototype.toString.call(value) === '[object Error]';
}

function textOf(step: Step): string {
  if (typeof step === 'function') return step();
  return typeof step === 'string' && /^[\p{L}_$][\p{L}\d_$]*$/u.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
}

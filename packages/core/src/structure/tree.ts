/* Values in which structures, or their handles, lie inside plain objects and arrays. */
import type { Handle } from './handle.ts';
import { isPlain } from './inspectable.ts';
import type { Structure } from './structure.ts';

/** Whether it is a structure, of this copy of the library or another. */
export function isStructure(value: unknown): value is Structure<Handle> {
  return Object.hasOwn(Object(value), 'latchlessId') && isHandle((value as Structure<Handle>).handle);
}

/** Whether it has the outline of a handle. */
export function isHandle(value: unknown): value is Handle {
  return isPlain(value) && typeof value.latchless === 'string' && 'layout' in value && 'buffer' in value;
}

/**
 * Gives what takes the place of `object`, or `undefined` to look inside it. `path` gives `locks[1]`, or '' at the top.
 */
export type Replacer = (object: object, path: () => string) => unknown;

/**
 * Offers each object in `root` to `replace`, once, looking inside plain objects and arrays. Only what holds a
 * replacement is copied. `caller` is named in the error for a cycle.
 */
export function replaceIn(caller: string, root: unknown, replace: Replacer): unknown {
  const keys: (string | number)[] = [];
  const path = (): string => keys.map(stepOf).join('').replace(/^\./, '');
  /** `undefined` for an object that is being looked into. */
  const results = new Map<object, unknown>();

  function visit(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    const known = results.get(value);
    if (known !== undefined) return known;
    if (results.has(value)) throw new TypeError(`${caller} was given a cycle: ${path()} holds an object that it is in`);
    results.set(value, undefined);
    const result = replace(value, path) ?? (isPlain(value) ? visitMembers(value) : value);
    results.set(value, result);
    return result;
  }

  function visitMembers(holder: Record<string, unknown>): object {
    let copy: object | undefined;
    function visitMember(member: unknown, key: string | number): void {
      keys.push(key);
      const value = visit(member);
      keys.pop();
      if (Object.is(value, member)) return;
      copy ??= Array.isArray(holder)
        ? holder.slice()
        : Object.setPrototypeOf({ ...holder }, Object.getPrototypeOf(holder));
      // The copy has the key already, so even `__proto__` is set like any other.
      Reflect.set(copy as object, key, value);
    }
    if (Array.isArray(holder)) holder.forEach(visitMember);
    else for (const [key, member] of Object.entries(holder)) visitMember(member, key);
    return copy ?? holder;
  }

  return visit(root);
}

function stepOf(key: string | number): string {
  return typeof key === 'string' && /^[\p{L}_$][\p{L}\d_$]*$/u.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

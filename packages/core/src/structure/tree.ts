/* Values in which structures, or their handles, lie inside other objects. */
import { isObject } from '../base/objects.ts';
import { fieldsOf, mapMembers, pathOf, type Step } from './containers.ts';
import type { Handle } from './handle.ts';
import { isPlain } from './inspectable.ts';
import type { Structure } from './structure.ts';

/** Whether it is a structure, a part or view of one, or what cloning leaves of those. */
export function hasId(value: object): boolean {
  return Object.hasOwn(value, 'latchlessId');
}

/** Whether it is a structure, of this copy of the library or another. */
export function isStructure(value: unknown): value is Structure<Handle> {
  return hasId(Object(value)) && isHandle((value as Structure<Handle>).handle);
}

/** Whether it has the outline of a handle. */
export function isHandle(value: unknown): value is Handle {
  return isPlain(value) && typeof value.latchless === 'string' && 'layout' in value && 'buffer' in value;
}

/**
 * Gives what takes the place of `object`, or `undefined` to look inside it. `path` gives `locks[1]`, or '' at the top,
 * followed by any further steps.
 */
export type Replacer = (object: object, path: (further?: readonly Step[]) => string) => unknown;

/**
 * Offers each object in `root` to `replace`, once, looking inside all that cloning keeps. Only what holds a replacement
 * is copied. A `Map`, a `Set` or an error is entered only if it leads to an id or a handle, so that other data may be
 * cyclic or deep. `caller` is named in the error for any other cycle.
 */
export function replaceIn(caller: string, root: unknown, replace: Replacer): unknown {
  const steps: Step[] = [];
  const path = (further: readonly Step[] = []): string => pathOf([...steps, ...further]);
  /** `undefined` for an object that is being looked into. */
  const results = new Map<object, unknown>();
  const searched = new Set<object>();

  function isWorthEntering(holder: object): boolean {
    if (isPlain(holder)) return true;
    const [found] = findIn(holder, (object) => hasId(object) || isHandle(object), searched);
    // A search that ends early has seen objects that it has not looked into.
    if (found) searched.clear();
    return found !== undefined;
  }

  function visit(value: object): unknown {
    const known = results.get(value);
    if (known !== undefined) return known;
    if (results.has(value)) throw new TypeError(`${caller} was given a cycle: ${path()} holds an object that it is in`);
    results.set(value, undefined);
    const result = replace(value, path) ?? (isWorthEntering(value) ? mapMembers(value, visitMember) : value);
    results.set(value, result);
    return result;
  }

  function visitMember(member: object, step: Step): unknown {
    steps.push(step);
    const value = visit(member);
    steps.pop();
    return value;
  }

  return isObject(root) ? visit(root) : root;
}

/** An object that a search has reached, and the way to it. */
interface Place {
  readonly object: object;
  readonly from?: readonly [Place, Step];
  /** Whether the way leads through a field of an instance. Getters there are that class's own business, and not run. */
  readonly inInstance: boolean;
}

/**
 * The wanted objects that `root` leads to, through containers and the fields of instances, nearest first. It bears any
 * depth and any cycle. It skips the objects in `seen`, and adds those that it reaches.
 */
export function* findIn(
  root: object,
  isWanted: (object: object) => boolean,
  seen: Set<object>,
  rootInInstance = false,
): Generator<Place> {
  const places: Place[] = [];
  function reach(place: Place): object {
    if (!seen.has(place.object)) places.push(place);
    seen.add(place.object);
    return place.object;
  }

  reach({ object: root, inInstance: rootInInstance });
  for (const place of places) {
    const { object, inInstance } = place;
    if (isWanted(object)) {
      yield place;
      continue;
    }
    const byFields = !isPlain(object) || (inInstance && !Array.isArray(object));
    if (byFields) {
      mapMembers(fieldsOf(object), (member, step) => reach({ object: member, from: [place, step], inInstance: true }));
    }
    if (!byFields || !isPlain(object)) {
      mapMembers(object, (member, step) => reach({ object: member, from: [place, step], inInstance }));
    }
  }
}

/**
 * The steps to a structure, or a part of one, in the fields of an object that is not plain. Cloning drops such fields,
 * or else the object's class. `seen` is as for {@link findIn}.
 */
export function strandedIn(holder: object, seen: Set<object>): Step[] | undefined {
  if (isPlain(holder)) return undefined;
  const [found] = findIn(fieldsOf(holder), hasId, seen, true);
  if (found === undefined) return undefined;
  const steps: Step[] = [];
  for (let { from } = found; from; { from } = from[0]) steps.push(from[1]);
  return steps.reverse();
}

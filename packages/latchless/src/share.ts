import { type Handle, show } from '@latchless/core';
import { hasId, isHandle, isStructure, replaceIn, strandedIn } from '@latchless/core/internals';

declare const original: unique symbol;

/** What `share` and `attach` leave as it is. */
type Opaque = Handle | ((...args: never[]) => unknown) | Date | RegExp | Error | ArrayBufferLike | ArrayBufferView;

type WithHandles<T> = unknown extends T
  ? T
  : T extends { readonly handle: infer H extends Handle; readonly [Symbol.toStringTag]: string }
    ? H
    : T extends Opaque | string | number | bigint | boolean | symbol | null | undefined
      ? T
      : MembersWithHandles<T>;

type MembersWithHandles<T> =
  T extends Map<infer K, infer V>
    ? Map<WithHandles<K>, WithHandles<V>>
    : T extends ReadonlyMap<infer K, infer V>
      ? ReadonlyMap<WithHandles<K>, WithHandles<V>>
      : T extends Set<infer V>
        ? Set<WithHandles<V>>
        : T extends ReadonlySet<infer V>
          ? ReadonlySet<WithHandles<V>>
          : { [K in keyof T]: WithHandles<T[K]> };

/** What {@link share} makes of a `T`, and {@link attach} turns back into one. */
export type Shared<T> = Sent<T> & Origin<T>;

/** The `infer` hides `T`, so that the compiler takes it from `Origin` alone, and never guesses it from the handles. */
type Sent<T> = [T] extends [infer Value] ? WithHandles<Value> : never;

/** Carries the type only. */
interface Origin<T> {
  readonly [original]: T;
}

/** Marks a handle that was one before `share`, so that `attach` gives back a handle. */
export const VERBATIM = 'verbatim';

/**
 * A value to send to another thread, in which each structure, alone or inside plain objects, arrays, `Map`s, `Set`s and
 * the causes of errors, stands as its handle. Anything else passes through. `value` is not changed. A cycle, or a
 * structure in a field of a class's instance, is a `TypeError` that names its path.
 */
export function share<T>(value: T): Shared<T> {
  const searched = new Set<object>();
  return replaceIn('share', value, (object, path) => {
    if (isStructure(object)) return object.handle;
    if (isHandle(object)) return { ...object, [VERBATIM]: Number(Reflect.get(object, VERBATIM) ?? 0) + 1 };
    if (hasId(object)) {
      const what = Reflect.get(object, Symbol.toStringTag) ?? show(object);
      throw new TypeError(
        `share cannot send the ${what} at ${path() || 'the top'}: share the structure that it is from`,
      );
    }
    const stranded = strandedIn(object, searched);
    if (stranded === undefined) return undefined;
    throw new TypeError(
      `share cannot send the structure at ${path(stranded)}: ${show(object)} does not survive cloning as it is. Use a plain object, an array, a Map or a Set`,
    );
  }) as Shared<T>;
}

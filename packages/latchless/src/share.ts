import { type Handle, show } from '@latchless/core';
import { isHandle, isStructure, replaceIn } from '@latchless/core/internals';

declare const original: unique symbol;

/** What `share` and `attach` leave as it is. */
type Opaque =
  | Handle
  | ((...args: never[]) => unknown)
  | Date
  | RegExp
  | Error
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | ArrayBufferLike
  | ArrayBufferView;

type WithHandles<T> = T extends { readonly handle: infer H extends Handle; readonly [Symbol.toStringTag]: string }
  ? H
  : T extends Opaque | string | number | bigint | boolean | symbol | null | undefined
    ? T
    : { [K in keyof T]: WithHandles<T[K]> };

/** What {@link share} makes of a `T`, and {@link attach} turns back into one. */
export type Shared<T> = WithHandles<T> & Origin<T>;

/** Carries the type only. */
interface Origin<T> {
  readonly [original]: T;
}

/** Marks a handle that was one before `share`, so that `attach` gives back a handle. */
export const VERBATIM = 'verbatim';

/**
 * A value to send to another thread, in which each structure, alone or inside plain objects and arrays, stands as its
 * handle. Anything else passes through. `value` is not changed. A cycle is a `TypeError` that names its path.
 */
export function share<T>(value: T): Shared<T> {
  return replaceIn('share', value, (object, path) => {
    if (isStructure(object)) return object.handle;
    if (isHandle(object)) return { ...object, [VERBATIM]: Number(Reflect.get(object, VERBATIM) ?? 0) + 1 };
    if (!Object.hasOwn(object, 'latchlessId')) return undefined;
    const what = Reflect.get(object, Symbol.toStringTag) ?? show(object);
    throw new TypeError(`share cannot send the ${what} at ${path() || 'the top'}: share the structure that it is from`);
  }) as Shared<T>;
}

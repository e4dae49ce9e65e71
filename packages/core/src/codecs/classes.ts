/* Telling built-in objects by name, since `instanceof` fails for those of another realm, and passes subclasses. */

const CONTAINERS = ['Object', 'Array', 'Date', 'Map', 'Set'];

/** The class of a built-in object, from any realm. Subclasses and other classes give `undefined`. */
export function builtInClass(value: object, prototype: object | null): string | undefined {
  if (prototype === Object.prototype || prototype === null) return 'Object';
  if (prototype === Array.prototype) return Array.isArray(value) ? 'Array' : undefined;
  if (!Object.hasOwn(prototype, 'constructor')) return undefined;
  const maker = prototype.constructor as { name?: string; isBuffer?: unknown; isFake?: unknown } | undefined;
  if (ArrayBuffer.isView(value)) {
    const name = (value as Uint8Array)[Symbol.toStringTag];
    if (maker?.name === name) return name;
    return name === 'Uint8Array' && maker?.name === 'Buffer' && maker.isBuffer ? 'Buffer' : undefined;
  }
  const name = Object.prototype.toString.call(value).slice(8, -1);
  // The fake timers of test runners put a subclass in the place of `Date`.
  if (name === 'Date' && (prototype === Date.prototype || maker?.isFake === true)) return name;
  return maker?.name === name && CONTAINERS.includes(name) ? name : undefined;
}

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

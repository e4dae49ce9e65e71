/* Telling built-in objects by name, since `instanceof` fails for those of another realm, and passes subclasses. */
import { VIEWS } from './format.ts';

const CONTAINERS = ['Object', 'Array', 'Date', 'Map', 'Set'];

/** The prototypes of typed arrays and Buffers that have been met, since reading a function's name is slow. */
const viewClasses: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

/** The class of a built-in object, from any realm. Subclasses and other classes give `undefined`. */
export function builtInClass(value: object, prototype: object | null): string | undefined {
  if (prototype === Object.prototype) return 'Object';
  if (prototype === null) return bareClass(value);
  if (prototype === Array.prototype) return Array.isArray(value) ? 'Array' : undefined;
  if (prototype === Date.prototype && isDate(value)) return 'Date';
  if (ArrayBuffer.isView(value)) return viewClass(value, prototype);
  const maker = makerOf(prototype);
  const name = Object.prototype.toString.call(value).slice(8, -1);
  // The fake timers of test runners put a subclass in the place of `Date`.
  if (name === 'Date' && maker?.isFake === true) return name;
  return maker?.name === name && CONTAINERS.includes(name) ? name : undefined;
}

/** What `viewIndex` last met. */
let latest: { prototype: object | null; tag: string | undefined; index: number } | undefined;

/** The index of a view's class in `VIEWS`, or -1. */
export function viewIndex(value: ArrayBufferView): number {
  const prototype: object | null = Object.getPrototypeOf(value);
  const tag: string | undefined = (value as Uint8Array)[Symbol.toStringTag];
  if (latest === undefined || latest.prototype !== prototype || latest.tag !== tag) {
    latest = { prototype, tag, index: VIEWS.indexOf(builtInClass(value, prototype) as string) };
  }
  return latest.index;
}

function bareClass(value: object): string | undefined {
  if (Array.isArray(value)) return 'Array';
  return ArrayBuffer.isView(value) || isDate(value) ? undefined : 'Object';
}

function isDate(value: object): boolean {
  return Object.prototype.toString.call(value) === '[object Date]';
}

function viewClass(value: ArrayBufferView, prototype: object): string | undefined {
  const tag = (value as Uint8Array)[Symbol.toStringTag];
  let name = viewClasses.get(prototype);
  if (name === undefined) {
    const maker = makerOf(prototype);
    name = maker?.name;
    if (name === undefined || (name === 'Buffer' && !maker?.isBuffer)) return undefined;
    viewClasses.set(prototype, name);
  }
  return name === tag || (name === 'Buffer' && tag === 'Uint8Array') ? name : undefined;
}

function makerOf(prototype: object): { name?: string; isBuffer?: unknown; isFake?: unknown } | undefined {
  return Object.hasOwn(prototype, 'constructor') ? prototype.constructor : undefined;
}

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

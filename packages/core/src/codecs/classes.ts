/* Telling built-in objects by name, since `instanceof` fails for those of another realm, and passes subclasses. */
import { ERRORS, VIEWS } from './format.ts';

const CONTAINERS = ['Object', 'Array', 'Date', 'Map', 'Set'];
const OTHERS = ['RegExp', 'ArrayBuffer', 'Number', 'String', 'Boolean', 'BigInt'];
/** What `Object.prototype.toString` tells even of an object that has lost its prototype. */
const BRANDED = ['Date', 'Error', 'RegExp', 'Number', 'String', 'Boolean'];

/** The prototypes of typed arrays and Buffers that have been met, since reading a function's name is slow. */
const viewClasses: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

/**
 * The class of a built-in object, from any realm. Subclasses and other classes give `undefined`. An object that inherits
 * nothing at all is `Bare`.
 */
export function builtInClass(value: object, prototype: object | null): string | undefined {
  if (prototype === Object.prototype) return 'Object';
  if (prototype === null) return bareClass(value);
  if (prototype === Array.prototype) return Array.isArray(value) ? 'Array' : undefined;
  if (prototype === Date.prototype && isDate(value)) return 'Date';
  if (ArrayBuffer.isView(value)) return viewClass(value, prototype);
  const maker = makerOf(prototype);
  if (maker === undefined) return isEmpty(prototype) ? recordClass(value, baseOf(prototype)) : undefined;
  const name = tagOf(value);
  // The fake timers of test runners put a subclass in the place of `Date`.
  if (name === 'Date' && maker.isFake === true) return name;
  if (maker.name === name && CONTAINERS.includes(name)) return name;
  const known = name === 'Error' ? ERRORS.includes(maker.name as string) : maker.name === name && OTHERS.includes(name);
  return known && isNative(maker) ? maker.name : undefined;
}

function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Parsers often have a `SyntaxError` of their own. */
function isNative(maker: unknown): boolean {
  return typeof maker === 'function' && /\{\s*\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(maker));
}

/** A prototype with no properties adds nothing to an object. Web frameworks make such ones for queries and cookies. */
function isEmpty(prototype: object): boolean {
  return Reflect.ownKeys(prototype).length === 0;
}

/** The first prototype above an empty one that is not empty too. */
function baseOf(prototype: object): object | null {
  let base: object | null = Object.getPrototypeOf(prototype);
  while (base !== null && isEmpty(base)) base = Object.getPrototypeOf(base);
  return base;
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

function recordClass(value: object, base: object | null): string | undefined {
  const name = tagOf(value) === 'Object' ? builtInClass(value, base) : undefined;
  return name === 'Object' || name === 'Bare' ? name : undefined;
}

function bareClass(value: object): string | undefined {
  if (Array.isArray(value)) return 'Array';
  return ArrayBuffer.isView(value) || BRANDED.includes(tagOf(value)) ? undefined : 'Bare';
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
  return Object.hasOwn(prototype, 'constructor') ? (prototype.constructor ?? {}) : undefined;
}

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

import { show } from '../base/show.ts';

/** How deep objects may nest in a structured value. */
const MAX_DEPTH = 256;

/** The height of an object whose children are still being visited. */
const OPEN = -1;

/** The class of a built-in object, from any realm. Subclasses and other classes give `undefined`. */
export function builtInClass(value: object): string | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return 'Object';
  if (prototype === Array.prototype) return 'Array';
  const name = Object.prototype.toString.call(value).slice(8, -1);
  if (!Object.hasOwn(prototype, 'constructor') || prototype.constructor.name !== name) return undefined;
  if (ArrayBuffer.isView(value)) return name === 'DataView' ? undefined : name;
  return ['Object', 'Array', 'Date', 'Map', 'Set'].includes(name) ? name : undefined;
}

function isIndex(key: string, array: unknown[]): boolean {
  return String(Number(key) >>> 0) === key && Number(key) < array.length;
}

/** Walks a value before it is serialized, and refuses whatever would not come back exactly. */
export class Survey {
  /** Whether JSON alone keeps everything seen so far. */
  fitsJson = true;
  private readonly heights: Map<object, number> = new Map();
  private readonly path: (string | number)[] = [];

  /** Gives the number of levels of objects in `value`. */
  visit(value: unknown): number {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return 0;
      case 'number':
        if (!Number.isFinite(value) || Object.is(value, -0)) this.fitsJson = false;
        return 0;
      case 'bigint':
      case 'undefined':
        this.fitsJson = false;
        return 0;
      case 'object':
        return value === null ? 0 : this.visitObject(value);
      default:
        throw this.refusal(show(value));
    }
  }

  private visitObject(value: object): number {
    let height = this.heights.get(value);
    if (height === OPEN) throw this.refusal('a cycle');
    if (this.path.length + (height ?? 1) > MAX_DEPTH) {
      throw new RangeError(`The structured codec cannot hold a value nested more than ${MAX_DEPTH} deep`);
    }
    if (height !== undefined) {
      // JSON would write a shared object once for every path to it.
      this.fitsJson = false;
      return height;
    }
    this.heights.set(value, OPEN);
    height = 1 + this.visitChildren(value);
    this.heights.set(value, height);
    return height;
  }

  private visitChildren(value: object): number {
    const name = builtInClass(value);
    if (name === undefined) throw this.refusal(show(value));
    if (name !== 'Array' && Object.getPrototypeOf(value) !== Object.prototype) this.fitsJson = false;
    if ('toJSON' in value) this.fitsJson = false;
    if (ArrayBuffer.isView(value)) return 0;
    for (const symbol of Object.getOwnPropertySymbols(value)) {
      if (Object.prototype.propertyIsEnumerable.call(value, symbol)) throw this.refusal(`the key ${show(symbol)}`);
    }
    const keys = Object.keys(value);
    const last = keys[keys.length - 1];
    if (name === 'Array' && keys.length !== (value as unknown[]).length) this.fitsJson = false;
    // Indexes come before other keys, so the last key tells.
    if (name !== 'Object' && last !== undefined && !(name === 'Array' && isIndex(last, value as unknown[]))) {
      throw this.refusal(`the extra property ${show(last)} of ${show(value)}`);
    }
    let height = 0;
    for (const key of keys) height = Math.max(height, this.visitAt(key, (value as Record<string, unknown>)[key]));
    if (name === 'Map' || name === 'Set') {
      let index = 0;
      for (const [key, item] of (value as Map<unknown, unknown>).entries()) {
        height = Math.max(height, this.visitAt(index, key), name === 'Map' ? this.visitAt(index, item) : 0);
        index++;
      }
    }
    return height;
  }

  private visitAt(key: string | number, child: unknown): number {
    this.path.push(key);
    const height = this.visit(child);
    this.path.pop();
    return height;
  }

  private refusal(what: string): TypeError {
    const where = this.path.map((key) => (typeof key === 'number' ? `<entry ${key}>` : `.${key}`)).join('');
    return new TypeError(
      `The structured codec cannot hold ${what}${where && ` at value${where}`}; it takes primitives, plain objects, ` +
        'arrays, Date, Map, Set and typed arrays, without cycles',
    );
  }
}

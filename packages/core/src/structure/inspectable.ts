/* How a shared thing looks to tools that know nothing of it: assertions, inspectors, JSON and template strings. */

/** What a shared thing holds. Looking must change nothing. */
export interface Preview {
  /** A value, or the first items in a `Map`, `Set` or array. */
  readonly contents: unknown;
  /** For a collection, the number of items, shown or not. */
  readonly size?: number;
}

export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

type Inspect = (value: unknown, options: object) => string;

interface InspectOptions {
  readonly maxArrayLength?: number | null;
  /** Where chai and vitest put their inspector. */
  readonly inspect?: Inspect;
}

/** The first `limit` items of an iterable. */
export function firstItems<T>(items: Iterable<T>, limit: number): T[] {
  const first: T[] = [];
  for (const item of items) {
    if (first.length >= limit) break;
    first.push(item);
  }
  return first;
}

/** Whether it is an array or an object of no class, from any realm. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;
}

/** JSON refuses bigints, so they become their digits. */
function forJson(value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}`;
  if (Array.isArray(value)) return value.map(forJson);
  return isPlain(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, forJson(item)])) : value;
}

/**
 * A structure, or a part or view of one. Subclasses keep their state in `#private` fields, which tools cannot see: deep
 * equality is then decided by the id, and an instance that is sent in place of its handle arrives as its id alone.
 */
export abstract class Inspectable {
  /**
   * @internal The same in every attachment. It is an own, enumerable property, since that is all that assertions read.
   */
  readonly latchlessId: number;

  /** @internal */
  constructor(id: number) {
    this.latchlessId = id;
  }

  /** The name of the class. */
  abstract get [Symbol.toStringTag](): string;

  /** A copy of the value, or an array of the items or entries, which all stay. Bigints become strings. */
  toJSON(): unknown {
    const { contents, size } = this.preview(Infinity);
    return forJson(size === undefined ? contents : [...(contents as Iterable<unknown>)]);
  }

  /** The value as text, or the items with commas between them. */
  toString(): string {
    const json = this.toJSON();
    return isPlain(json) && !Array.isArray(json) ? JSON.stringify(json) : String(json);
  }

  /** @internal Makes `counter + 1` a sum, where `toString` alone would join the digits. */
  [Symbol.toPrimitive](): unknown {
    const { contents } = this.preview(0);
    return typeof contents === 'object' ? this.toString() : contents;
  }

  /** @internal At most `limit` items, and all of them if it is `Infinity`. */
  protected abstract preview(limit: number): Preview;

  /** @internal Formats the preview the way Node formats its own collections. */
  [INSPECT](depth: number | null, options: InspectOptions = {}, inspect: Inspect = options.inspect ?? String): string {
    const name = this[Symbol.toStringTag];
    if ((depth ?? 0) < 0) return `[${name}]`;
    const { maxArrayLength = 100 } = options;
    const limit = maxArrayLength ?? Infinity;
    const { contents, size } = this.preview(limit);
    const text = inspect(contents, { ...options, depth });
    if (size === undefined) return `${name} { ${text} }`;
    const body = text.replace(/^(Map|Set)(\(\d+\) )?/, '');
    const more = size - limit;
    const rest = `, ... ${more} more item${more === 1 ? '' : 's'}$&`;
    return `${name}(${size}) ${more > 0 && !/ more items?\s[\]}]$/.test(body) ? body.replace(/\s[\]}]$/, rest) : body}`;
  }
}

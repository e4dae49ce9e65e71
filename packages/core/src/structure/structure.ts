import type { Handle, Shared } from './handle.ts';

/** What `console.log` shows of a structure. */
export interface Preview {
  /** A value, or the first items in a `Map`, `Set` or array. */
  readonly contents: unknown;
  /** For a collection, the number of items, shown or not. */
  readonly size?: number;
}

export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

type Inspect = (value: unknown, options: object) => string;

/** Formats a preview the way Node formats its own collections. */
function formatPreview(
  name: string,
  preview: (limit: number) => Preview,
  depth: number | null,
  options: { maxArrayLength?: number | null },
  inspect: Inspect,
): string {
  if (depth !== null && depth < 0) return `[${name}]`;
  const limit = options.maxArrayLength ?? Number.POSITIVE_INFINITY;
  const { contents, size } = preview(limit);
  const text = inspect(contents, { ...options, depth });
  if (size === undefined) return `${name} { ${text} }`;
  const body = text.replace(/^(Map|Set)\(\d+\) /, '');
  const more = size - limit;
  const rest = `, ... ${more} more item${more === 1 ? '' : 's'}$&`;
  return `${name}(${size}) ${more > 0 && !/ more items?\s[\]}]$/.test(body) ? body.replace(/\s[\]}]$/, rest) : body}`;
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

/**
 * What every shared structure has. Subclasses keep their state in `#private` fields, so that an instance which is
 * sent in place of its handle arrives as an empty object, and `attach` can say so.
 */
export abstract class Structure<H extends Handle> {
  readonly #handle: H;

  /** @internal */
  constructor(shared: Shared<unknown>) {
    this.#handle = shared.handle as unknown as H;
  }

  /** Send this to another thread, and pass it to the class's `attach` there. */
  get handle(): H {
    return this.#handle;
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return this.#handle.latchless;
  }

  /** @internal At most `limit` items, for `console.log`. */
  protected abstract preview(limit: number): Preview;

  /** @internal */
  [INSPECT](depth: number | null, options: object, inspect: Inspect): string {
    return formatPreview(this[Symbol.toStringTag], (limit) => this.preview(limit), depth, options, inspect);
  }
}

import {
  Attachment,
  type Codec,
  type Coder,
  checkOptions,
  coderOf,
  createGrowable,
  type Descriptor,
  describeCoder,
  firstItems,
  type Handle,
  type Memory,
  type MemoryStats,
  openHandle,
  type Preview,
  resolveCoder,
  Structure,
  show,
  tuning,
} from '@latchless/core';
import type { Algorithm } from './algorithm.ts';
import { compareKeys, type Key } from './order.ts';
import { Window } from './window.ts';

/** What a {@link SortedList} can hold. */
export type Sortable = number | bigint | string;

/** The options of a {@link SortedList}. */
export interface SortedListOptions<V> {
  /** A codec of numbers, bigints or strings. By default the list takes all three. */
  value?: Codec<V>;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. It is taken only as needed. */
  maxBytes?: number;
}

const SORTABLE_KINDS: readonly string[] = ['int32', 'uint32', 'float64', 'bigint64', 'string', 'structured'];

/**
 * A sorted set that threads share: the interface of {@link OptimisticList}, {@link LazyList} and {@link LockFreeList}.
 * Numbers and bigints come first, by magnitude, then `NaN`, then strings by code units. Every call walks the list.
 */
export abstract class SortedList<V = Sortable, Kind extends string = string> extends Structure<Handle<Kind, V>> {
  readonly #list: Algorithm;
  readonly #values: Coder<V>;

  /** @internal */
  constructor(kind: Kind, algorithm: new (memory: Memory) => Algorithm, options: SortedListOptions<V> | undefined) {
    const attachment: Attachment<Descriptor> = options instanceof Attachment ? options : create(kind, options);
    super(attachment);
    this.#list = new algorithm(attachment.memory);
    this.#values = resolveCoder<V>('value', attachment.handle.details, undefined);
  }

  /** The number of members: exact at rest, an estimate while others write. */
  get size(): number {
    return this.#list.region.size();
  }

  /** Adds `value`, and says whether it was new. */
  add(value: V): boolean {
    return this.#add(this.#encode(value));
  }

  /** Removes `value`, and says whether it was there. */
  delete(value: V): boolean {
    const key = this.#encode(value);
    return this.#shielded((window) => this.#list.delete(window, key));
  }

  /** Whether `value` is a member. */
  has(value: V): boolean {
    const key = this.#encode(value);
    return this.#shielded((window) => this.#list.has(window, key));
  }

  /** The members in ascending order. One that stays in the list throughout is seen exactly once. Takes no lock. */
  *[Symbol.iterator](): Generator<V, undefined, unknown> {
    let last: Key | undefined;
    for (let limit = tuning.firstListBatch; ; limit *= 2) {
      const keys = this.#shielded((window) => this.#list.collect(window, last, limit));
      for (const key of keys) yield this.#values.decode(key);
      if (keys.length < limit) return;
      last = keys.at(-1);
    }
  }

  /** How much shared memory the list takes. */
  stats(): MemoryStats {
    return this.#list.region.stats();
  }

  /** @internal Adds the largest first, so that no walk goes past the first node. */
  protected fill(values: Iterable<V>): this {
    const keys = [...values].map((value) => this.#encode(value));
    for (const key of keys.sort(compareKeys).reverse()) this.#add(key);
    return this;
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: new Set(firstItems(this, limit)), size: this.size };
  }

  #encode(value: V): Key {
    const type = typeof value;
    if (type === 'number' || type === 'string' || type === 'bigint') return this.#values.encodeKey(value) as Key;
    const holder = `${this[Symbol.toStringTag]} with the ${this.#values.name} codec`;
    throw new TypeError(`${holder} cannot hold ${show(value)}; only numbers, bigints and strings have an order`);
  }

  #add(key: Key): boolean {
    for (let tries = 0; ; tries++) {
      try {
        return this.#shielded((window) => this.#list.add(window, key));
      } catch (error) {
        if (!this.#list.region.awaitRoom(error, tries)) throw error;
      }
    }
  }

  /** Runs `operation` under a shield. */
  #shielded<T>(operation: (window: Window) => T): T {
    const shield = this.#list.region.enter();
    try {
      return operation(new Window(shield));
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }
}

/** What `attach` passes to a constructor in place of the options. */
export function opened(kind: string, handle: unknown, options: { value?: Codec<unknown> } | undefined): never {
  const attachment = openHandle<Descriptor>(kind, handle);
  resolveCoder('value', attachment.handle.details, checkOptions('attach', options, ['value']).value);
  return attachment as never;
}

function create(kind: string, options: SortedListOptions<unknown> | undefined): Attachment<Descriptor> {
  const { value, maxBytes } = checkOptions(kind, options, ['value', 'maxBytes']);
  const coder = coderOf('value', value);
  if (SORTABLE_KINDS.includes(coder.kind)) return createGrowable(kind, maxBytes, describeCoder(coder));
  throw new TypeError(
    `${kind} holds numbers, bigints or strings, and the values of the ${coder.name} codec have no order`,
  );
}

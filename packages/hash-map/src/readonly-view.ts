import { checkFunction, firstItems, type Preview } from '@latchless/core';
import { Inspectable } from '@latchless/core/internals';

/** What {@link ConcurrentHashMap.asReadonly} gives: it follows the map, and has no way to write and no handle. */
export class ReadonlyView<K, V> extends Inspectable implements ReadonlyMap<K, V> {
  readonly #map: ReadonlyMap<K, V>;

  constructor(map: ReadonlyMap<K, V>, id: number) {
    super(id);
    this.#map = map;
  }

  get [Symbol.toStringTag](): string {
    return 'Readonly ConcurrentHashMap';
  }

  get size(): number {
    return this.#map.size;
  }

  get(key: K): V | undefined {
    return this.#map.get(key);
  }

  has(key: K): boolean {
    return this.#map.has(key);
  }

  keys(): MapIterator<K> {
    return this.#map.keys();
  }

  values(): MapIterator<V> {
    return this.#map.values();
  }

  entries(): MapIterator<[K, V]> {
    return this.#map.entries();
  }

  [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }

  forEach(callback: (value: V, key: K, map: ReadonlyMap<K, V>) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    for (const [key, value] of this) callback.call(thisArg, value, key, this);
  }

  protected preview(limit: number): Preview {
    return { contents: new Map(firstItems(this, limit)), size: this.size };
  }
}

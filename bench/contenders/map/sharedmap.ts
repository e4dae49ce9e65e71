import { createRequire } from 'node:module';
import type { ValueKind } from '../../workloads/data.ts';
import type { MapContender } from '../../workloads/map.ts';
import { finalSize } from '../../workloads/map-script.ts';

/** The package's own declarations do not compile. */
interface SharedMap {
  get(key: string): string | undefined;
  set(key: string, value: unknown): void;
  delete(key: string): void;
  readonly length: number;
  readonly storage: SharedArrayBuffer;
}

const load = (): (new (slots: number, keyLength: number, valueLength: number) => SharedMap) =>
  createRequire(import.meta.url)('sharedmap');

/** The longest text of each kind, with its terminator. */
const LENGTH: Record<ValueKind, number> = { int32: 12, float64: 12, string: 28, object: 72 };
const STRING_KEY_LENGTH = 16;

/**
 * It cannot grow, so it is given its final size and the shortest fields that fit. For speed it is left half empty; where
 * memory is measured it is filled to 90%, within what its README recommends. It stores only strings, so the conversions
 * are part of its cost.
 */
export const sharedmap: MapContender<SharedMap> = {
  name: 'sharedmap',
  create(params, threads) {
    const slots = Math.ceil(finalSize(params, threads) / (params.mix ? 0.5 : 0.9));
    return new (load())(slots, params.key === 'string' ? STRING_KEY_LENGTH : LENGTH.int32, LENGTH[params.value]);
  },
  open(clone, { value }) {
    const map: SharedMap = Object.setPrototypeOf(clone, load().prototype);
    const parse = { int32: Number, float64: Number, string: String, object: JSON.parse }[value];
    return {
      get(key) {
        const text = map.get(String(key));
        return text === undefined ? undefined : parse(text);
      },
      set: (key, item) => map.set(String(key), value === 'object' ? JSON.stringify(item) : item),
      // It throws if the key is missing.
      delete(key) {
        map.delete(String(key));
        return true;
      },
      get size() {
        return map.length;
      },
      stats: () => ({ committedBytes: map.storage.byteLength }),
    };
  },
};

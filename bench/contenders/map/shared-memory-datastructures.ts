import { createRequire } from 'node:module';
import type { MapContender, MapSubject } from '../../workloads/map.ts';

/** The package's own declarations import a file that it does not ship. */
interface ShareableMap extends MapSubject {
  getBuffers(): [SharedArrayBuffer, SharedArrayBuffer];
  setBuffers(index: SharedArrayBuffer, data: SharedArrayBuffer): void;
}

/** Its header, a key and a number, rounded up. */
const BYTES_PER_ENTRY = 40;

const numbers = {
  encode: (value: number): ArrayBuffer => Float64Array.of(value).buffer,
  decode: (bytes: ArrayBuffer): unknown => new Float64Array(bytes)[0],
};

function make(entries: number): ShareableMap {
  const { ShareableMap } = createRequire(import.meta.url)('shared-memory-datastructures');
  return new ShareableMap(entries, BYTES_PER_ENTRY, numbers);
}

/**
 * As its README says, one thread fills it and then any may read. It is given its final size, since growing would part it
 * from the other threads, and a binary serializer in place of its default, JSON.
 */
export const shareableMap: MapContender<[SharedArrayBuffer, SharedArrayBuffer]> = {
  name: 'shared-memory-datastructures',
  skip({ mix, value }, threads) {
    if (mix ? mix[0] < 100 : threads > 1) return 'it cannot overwrite or delete, and has no safe concurrent writes';
    return value === 'int32' || value === 'float64' ? undefined : 'it is set up for numbers only';
  },
  create: ({ entries }) => make(entries).getBuffers(),
  open([index, data]) {
    const map = make(1);
    map.setBuffers(index, data);
    // Wrapped because it extends Map, which the workload would take for an unshared one.
    return {
      get: (key) => map.get(key),
      set: (key, value) => map.set(key, value),
      delete: (key) => map.delete(key),
      get size() {
        return map.size;
      },
      stats: () => ({ committedBytes: map.getBuffers().reduce((sum, buffer) => sum + buffer.byteLength, 0) }),
    };
  },
};

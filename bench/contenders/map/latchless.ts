import { ConcurrentHashMap, type ConcurrentHashMapHandle, codecs } from 'latchless';
import { type Key, makeKey, values } from '../../workloads/data.ts';
import type { Batch, MapContender } from '../../workloads/map.ts';
import { codecFor } from '../codecs.ts';

type Handle = ConcurrentHashMapHandle<Key, unknown>;

/** Default options: it starts small and grows, as Java's does. */
export const hashMap: MapContender<Handle> = {
  name: 'latchless',
  ours: true,
  create: ({ key, value }) => new ConcurrentHashMap({ key: codecFor<Key>(key), value: codecFor(value) }).handle,
  open: (handle) => ConcurrentHashMap.attach(handle),
};

/** The same in threads that have used every codec, so the library's call sites have seen them all, as in a real program. */
export const hashMapMixed: MapContender<Handle> = {
  ...hashMap,
  name: 'latchless-mixed-codecs',
  open(handle) {
    useEveryCodec();
    return ConcurrentHashMap.attach(handle);
  },
};

/** For cases that only read: 500 keys a call. */
export const hashMapBatches: MapContender<Handle> = {
  ...hashMap,
  name: 'latchless-getAll',
  skip: () => ('getAll' in ConcurrentHashMap.prototype ? undefined : 'it has no getAll'),
  open(handle) {
    const map = ConcurrentHashMap.attach(handle);
    return Object.assign(map, { batch: ({ keys }: Batch) => map.getAll(keys) });
  },
};

function useEveryCodec(): void {
  const text = (id: number): Key => makeKey('string', id);
  const row = codecs.struct({ id: codecs.int32, score: codecs.float64 });
  const uses = [
    using({ key: codecs.int32, value: codecs.int32 }, Number, Number),
    using({ key: codecs.string, value: codecs.float64 }, text, (id) => id + 0.1),
    using({ key: codecs.uint32, value: codecs.string }, Number, text),
    using({ key: codecs.float64, value: codecs.boolean }, (id) => id + 0.1, Boolean),
    using({ key: codecs.bigint64, value: codecs.bytes }, BigInt, (id) => Uint8Array.of(id)),
    using({ key: codecs.string, value: row }, text, (id) => ({ id, score: 0.1 })),
    using({}, text, (id) => values.object.make(id, 0)),
  ];
  for (let id = 0; id < 1000; id++) for (const use of uses) use(id);
}

function using(options: object, key: (id: number) => unknown, value: (id: number) => unknown): (id: number) => void {
  const map = new ConcurrentHashMap<unknown, unknown>(options);
  return (id) => {
    map.set(key(id), value(id)).set(key(id >> 1), value(id));
    map.get(key(id >> 2));
    if (id % 3 === 0) map.delete(key(id >> 1));
  };
}

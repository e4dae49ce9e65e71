// Compiled against the packed declarations with the README's flags, and so with the newest built-in types. Never run.
import * as l from 'latchless';

const map = new l.ConcurrentHashMap<string, number>();
const copied = new l.CopyOnWriteMap<string, number>();
const list = new l.CopyOnWriteArrayList<string>();

export const maps: ReadonlyMap<string, number>[] = [
  map,
  map.asReadonly(),
  copied,
  new l.ConcurrentSortedMap<string, number>(),
  new l.ConcurrentCache<string, number>({ maxEntries: 1 }),
];
export const sets: ReadonlySet<string>[] = [
  new l.ConcurrentHashSet<string>(),
  new l.CopyOnWriteArraySet<string>(),
  new l.ConcurrentSortedSet<string>(),
];
export const union: Set<string | number> = new l.CopyOnWriteArraySet<string>().union(new Set([1]));
export const common: Set<string> = new Set(['a']).intersection(copied);
export const lengths: number[] = [...copied.keys(), ...list[Symbol.iterator]().take(1)].map((text) => text.length);
export const values: number[] = copied.values().toArray();
export const released: IterableIterator<[string, number], undefined> = copied.entries();

const objects = new l.ConcurrentHashMap<string, { n: number }>();
// @ts-expect-error: objects cannot be incremented
objects.increment('a');
// @ts-expect-error: nor in a batch
objects.incrementAll(['a']);
new l.ConcurrentHashMap<string, number | string>().increment('a');
export const raise = <K, V extends number>(counts: l.ConcurrentHashMap<K, V>, key: K) => counts.increment(key);
export const widened: l.ConcurrentHashMap<string, unknown>[] = [map, objects];
new l.ConcurrentHashMap<string, string[]>().computeIfAbsent('u', () => []).push('x');

const events = new l.ConcurrentSortedSet({ key: l.codecs.tuple(l.codecs.string, l.codecs.bigint64) });
events.range({ gte: ['a'], lt: ['b', Infinity] });
events.floor(['a', 1n]);
// @ts-expect-error: a bound's fields have the types of the key's
events.floor([1]);
export const floorOf = <K>(set: l.ConcurrentSortedSet<K>, key: K): K | undefined => set.floor(key);

new l.ConcurrentCache<string, { life: number }>().getOrLoad('a', () => ({ life: 1 }), { ttl: (token) => token.life });
const [numbers, jobs] = [new l.SpscBuffer<number>({ capacity: 1 }), new l.WorkQueue<string>()];
const news = new l.Broadcast<Date>({ capacity: 1 }).subscribe();
export const mixed: Promise<
  | { source: l.SpscBuffer<number>; item: number }
  | { source: l.WorkQueue<string>; item: l.Lease<string> }
  | { source: l.Subscription<Date>; item: Date }
> = l.takeAnyAsync([numbers, jobs, news]);
export const alike = async (buffers: readonly l.BoundedBuffer<string>[]): Promise<string> =>
  (await l.takeAnyAsync(buffers, { timeout: 1 })).item;
export const generic = async <V>(buffer: l.BoundedBuffer<V>): Promise<V> => (await l.takeAnyAsync([buffer])).item;
// @ts-expect-error: the item may be a lease
export const narrow: Promise<{ item: number }> = l.takeAnyAsync([numbers, jobs]);
// @ts-expect-error: a broadcast is no source, though its subscriptions are
l.takeAnyAsync([new l.Broadcast({ capacity: 1 })]);

export const widenedCache: l.ConcurrentCache<string, unknown> = new l.ConcurrentCache<string, number>();

['a'].forEach(jobs.add, jobs);
[['a']].forEach(jobs.addAll.bind(jobs));
['a'].filter(jobs.addOnce, jobs);
[new Error()].forEach(jobs.take().retry);
// @ts-expect-error: a delay goes in an object
jobs.add('a', 500);

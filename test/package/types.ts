// Compiled against the packed declarations, and never run.
import * as l from 'latchless';
import { recoverOnExit } from 'latchless/node';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` compiles only if `value` has exactly the type `T`. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => void;

const { codecs } = l;
const point = codecs.struct({ x: codecs.float64, label: codecs.string });
const map = new l.ConcurrentHashMap({ key: codecs.string, value: codecs.float64 });

is<l.ConcurrentHashMap<string, number>>()(l.ConcurrentHashMap.attach(map.handle));
is<number | undefined>()(map.get('k'));
is<number>()(map.computeIfAbsent('k', (key) => key.length));
is<number>()(new l.ConcurrentHashMap().increment('k'));
is<bigint>()(new l.ConcurrentHashMap({ value: codecs.bigint64 }).increment('k', 2n));
is<{ x: number; label: string } | undefined>()(
  l.ConcurrentHashMap.attach(new l.ConcurrentHashMap({ value: point }).handle).get(1),
);
is<l.ConcurrentHashSet<bigint>>()(l.ConcurrentHashSet.attach(new l.ConcurrentHashSet({ key: codecs.bigint64 }).handle));
is<Date>()(
  l.BoundedBuffer.attach(new l.BoundedBuffer({ capacity: 1, value: codecs.structured<Date>() }).handle).take(),
);
is<number>()(l.SpscBuffer.attach(new l.SpscBuffer({ capacity: 1, value: codecs.int32 }).handle).take());
is<string | undefined>()(l.TreiberStack.attach(new l.TreiberStack({ value: codecs.string }).handle).pop());
is<l.LockFreeList<string>>()(l.LockFreeList.attach(new l.LockFreeList({ value: codecs.string }).handle));
is<l.CopyOnWriteArrayList<string>>()(
  l.CopyOnWriteArrayList.attach(l.CopyOnWriteArrayList.from(['a'], { value: codecs.string }).handle),
);
is<l.CopyOnWriteMap<string, number>>()(
  l.CopyOnWriteMap.attach(new l.CopyOnWriteMap({ key: codecs.string, value: codecs.int32 }).handle),
);
is<{ n: number }>()(l.AtomicReference.attach(new l.AtomicReference({ n: 1 }).handle).get());
is<string | null>()(new l.AtomicReference(null, { value: codecs.string }).get());
is<string | null>()(new l.AtomicReferenceArray(1, { value: codecs.string }).get(0));
is<{ reference: string; stamp: number }>()(new l.AtomicStampedReference('a', 0).get());
is<bigint>()(new l.LongAccumulator((a, b) => a | b, 0n).get());
is<Promise<number>>()(new l.Mutex().withLockAsync(async () => 1));

const fields = { a: codecs.boolean, b: codecs.int32, c: codecs.bigint64, d: codecs.float64, e: codecs.string };
const struct = l.AtomicStruct.attach(new l.AtomicStruct(fields, { a: true, b: 1, c: 1n, d: 1, e: '' }).handle);
is<l.AtomicBoolean>()(struct.field('a'));
is<l.AtomicInteger>()(struct.field('b'));
is<l.AtomicLong>()(struct.field('c'));
is<bigint>()(struct.field('c').get());
is<l.AtomicDouble>()(struct.field('d'));
is<l.AtomicReference<string>>()(struct.field('e'));

map satisfies Map<string, number>;
recoverOnExit(new l.Mutex(), new l.ReadWriteLock()) satisfies () => void;

const state = { counts: map, locks: [new l.Mutex()], pair: [struct, 1] as const, root: '/data', when: new Date() };
declare const shared: l.Shared<typeof state>;
declare const alone: l.Shared<l.AtomicInteger>;
declare const either: l.Shared<l.Mutex | { lock?: l.Semaphore }>;
is<typeof state>()(l.attach(shared));
is<typeof state>()(l.attach(l.share(state), { codecs: [point], functions: { gcd: (a: bigint, b: bigint) => a | b } }));
is<l.AtomicInteger>()(l.attach(alone));
is<l.Mutex | { lock?: l.Semaphore }>()(l.attach(either));
is<{ kept: typeof map.handle }>()(l.attach(l.share({ kept: map.handle })));
is<string>()(shared.root);
is<l.ConcurrentHashMap<string, number>>()(l.ConcurrentHashMap.attach(shared.counts));
type Alias = l.Shared<typeof state>;
interface Task extends Alias {}
declare const received: unknown;
const attachAny = <T>(value: l.Shared<T>): T => l.attach(value);
is<typeof state>()(l.attach(received as Alias));
is<typeof state>()(l.attach(received as Task));
is<typeof state>()(l.attach(received as Alias & { id: number }));
is<typeof state>()(attachAny(received as Alias));
type Nested = Map<string, Nested | l.Mutex>;
type Containers = {
  byName: Map<string, l.Mutex>;
  all: ReadonlySet<l.Mutex>;
  rest: Map<number, unknown>;
  nested: Nested;
};
declare const containers: l.Shared<Containers>;
is<Containers>()(l.attach(containers));
is<Map<string, l.Mutex['handle']>>()(containers.byName);
is<ReadonlySet<l.Mutex['handle']>>()(containers.all);
is<Map<number, unknown>>()(containers.rest);
containers.nested.get('a');
// @ts-expect-error: it has not been attached
shared.counts.get('k');
// @ts-expect-error: it has not been shared
l.attach(state);

// @ts-expect-error: the value is of the wrong type
map.set('k', 'text');
// @ts-expect-error: the handle is of another class
l.ConcurrentHashSet.attach(map.handle);
// @ts-expect-error: the handle has other types
l.ConcurrentHashMap.attach<string, string>(map.handle);
// @ts-expect-error: an instance is not a handle
l.ConcurrentHashMap.attach(map);
// @ts-expect-error: a handle is opaque
map.handle.buffer;
// @ts-expect-error: the handle is of another class
l.Mutex.attach(struct.handle);
// @ts-expect-error: there is no such field
struct.field('f');
// @ts-expect-error: the view cannot write
map.asReadonly().set('k', 1);

const row = codecs.struct({
  at: codecs.tuple(codecs.int32, codecs.string),
  note: codecs.optional(codecs.string),
  all: codecs.array(codecs.nullable(codecs.float32)),
});
is<{ at: [number, string]; all: (number | null)[]; note?: string | undefined } | undefined>()(
  l.ConcurrentHashMap.attach(new l.ConcurrentHashMap({ value: row }).handle).get(1),
);
new l.ConcurrentHashMap({ key: codecs.tuple(codecs.int32, codecs.string), value: row }).set([1, 'a'], {
  at: [1, 'a'],
  all: [],
});
is<number>()(new l.SpscBuffer({ capacity: 1, value: codecs.float32 }).drainInto(new Float32Array(1)));
// @ts-expect-error: only a field of a struct can be optional
new l.TreiberStack({ value: codecs.optional(codecs.int32) });
export const structOf = <F extends Record<string, l.Codec<unknown>>>(
  fields: F,
): l.Codec<{ -readonly [N in keyof F]: l.CodecType<F[N]> }> => codecs.struct(fields);

function fib(n: number, context: l.TaskContext): number {
  // @ts-expect-error: a fork's input is checked
  context.fork(fib, 'one');
  return n < 2 ? n : context.fork(fib, n - 1).join() + fib(n - 2, context);
}
const tasks = {
  fib,
  read: async (path: string, { state }: l.TaskContext<{ root: string }>) => state.root + path,
  now: () => new Date(),
  pad: (width?: number) => ' '.repeat(width ?? 1),
  limit: 3,
};
const executor = l.Executor.attach(new l.Executor<typeof tasks>().handle);
is<Promise<number>>()(executor.run('fib', 3, { timeout: 1 }));
is<Promise<string[]>>()(executor.map('read', new Set(['a'])));
is<Promise<Date>>()(executor.run('now'));
is<Promise<string>>()(executor.run('pad'));
is<AsyncGenerator<number, void, undefined>>()(executor.mapIterable('fib', executor.mapIterable('fib', [1])));
is<Promise<void>>()(executor.serve(tasks, { state: { root: '/' } }));
is<Promise<unknown>>()(new l.Executor().run('anything', { at: 'all' }));
is<Promise<void>>()(new l.Executor().serve(tasks));
// @ts-expect-error: no such task
executor.run('fob', 3);
// @ts-expect-error: not a function
executor.run('limit');
// @ts-expect-error: the wrong input
executor.run('fib', '3');
// @ts-expect-error: no input
executor.run('fib');
// @ts-expect-error: an input for a task that takes none
executor.run('now', 1);
// @ts-expect-error: the wrong inputs
executor.map('read', [1]);
// @ts-expect-error: a task is missing
executor.serve({ fib });

import {
  type AtomicBoolean,
  type AtomicDouble,
  type AtomicInteger,
  type AtomicLong,
  AtomicReference,
  AtomicReferenceArray,
  AtomicStampedReference,
  AtomicStruct,
  codecs,
  LongAccumulator,
  Mutex,
} from 'latchless';
import { expectTypeOf } from 'vitest';

const fields = { a: codecs.boolean, b: codecs.int32, c: codecs.bigint64, d: codecs.float64, e: codecs.string };
const struct = AtomicStruct.attach(new AtomicStruct(fields, { a: true, b: 1, c: 1n, d: 1, e: '' }).handle);
expectTypeOf(struct.field('a')).toEqualTypeOf<AtomicBoolean>();
expectTypeOf(struct.field('b')).toEqualTypeOf<AtomicInteger>();
expectTypeOf(struct.field('c')).toEqualTypeOf<AtomicLong>();
expectTypeOf(struct.field('d')).toEqualTypeOf<AtomicDouble>();
expectTypeOf(struct.field('e')).toEqualTypeOf<AtomicReference<string>>();
// @ts-expect-error There is no such field.
struct.field('f');

expectTypeOf(AtomicReference.attach(new AtomicReference({ n: 1 }).handle).get()).toEqualTypeOf<{ n: number }>();
expectTypeOf(new AtomicReference(null, { value: codecs.string }).get()).toEqualTypeOf<string | null>();
expectTypeOf(new AtomicReferenceArray(1, { value: codecs.string }).get(0)).toEqualTypeOf<string | null>();
expectTypeOf(new AtomicStampedReference('a', 0).get()).toEqualTypeOf<{ reference: string; stamp: number }>();
expectTypeOf(new LongAccumulator((a, b) => a | b, 0n).get()).toEqualTypeOf<bigint>();
expectTypeOf(new Mutex().withLockAsync(async () => 1)).toEqualTypeOf<Promise<number>>();
// @ts-expect-error The handle is of another class.
Mutex.attach(struct.handle);

import { AtomicInteger, AtomicLong, AtomicReference, codecs, LongAdder } from 'latchless';
import type { CounterContender } from '../../workloads/counter.ts';

export const atomicInteger: CounterContender<AtomicInteger['handle']> = {
  name: 'AtomicInteger',
  ours: true,
  create: () => new AtomicInteger(0).handle,
  open(handle) {
    const count = AtomicInteger.attach(handle);
    return { increment: () => count.incrementAndGet(), read: () => count.get() };
  },
};

export const atomicLong: CounterContender<AtomicLong['handle']> = {
  name: 'AtomicLong',
  ours: true,
  create: () => new AtomicLong(0n).handle,
  open(handle) {
    const count = AtomicLong.attach(handle);
    return { increment: () => count.incrementAndGet(), read: () => count.get() };
  },
};

export const longAdder: CounterContender<LongAdder['handle']> = {
  name: 'LongAdder',
  ours: true,
  create: () => new LongAdder().handle,
  open(handle) {
    const count = LongAdder.attach(handle);
    return { increment: () => count.increment(), read: () => count.sum() };
  },
};

interface Totals {
  count: number;
  sum: number;
}

const advance = ({ count, sum }: Totals): Totals => ({ count: count + 1, sum: sum + 0.1 });

/** Replaces an immutable record of two fields. */
export const atomicReference: CounterContender<AtomicReference<Totals>['handle']> = {
  name: 'AtomicReference',
  ours: true,
  create() {
    const value = codecs.struct({ count: codecs.int32, sum: codecs.float64 });
    return new AtomicReference<Totals>({ count: 0, sum: 0 }, { value }).handle;
  },
  open(handle) {
    const totals = AtomicReference.attach(handle);
    return { increment: () => totals.updateAndGet(advance), read: () => totals.get().count };
  },
};

import * as latchless from 'latchless';

const attach = (handle) => Reflect.get(latchless, handle.latchless).attach(handle);
const attachAll = (handles) =>
  Object.fromEntries(Object.entries(handles).map(([name, handle]) => [name, attach(handle)]));
/** A value whose parts would disagree if it were torn or its block reused. */
const record = (n) => ({ n, pad: String(n % 10).repeat(n % 50) });

function next({ n, pad }) {
  if (pad !== record(n).pad) throw new Error(`A torn value: ${n} with ${pad}`);
  return record(n + 1);
}

/** Adds one to everything, `rounds` times, and gives what it took from the adders meanwhile. */
export function count({ handles, rounds, go }) {
  const all = attachAll(handles);
  const taken = { long: 0n, double: 0 };
  attach(go).countDown();
  attach(go).wait();
  for (let i = 0; i < rounds; i++) {
    for (const scalar of [all.integer, all.long, all.double, all.struct.field('hits')]) scalar.incrementAndGet();
    all.boolean.updateAndGet((value) => !value);
    all.integers.incrementAndGet(i % 2);
    all.longs.addAndGet(i % 2, 1n);
    all.reference.updateAndGet(next);
    all.struct.field('last').updateAndGet(next);
    all.references.updateAndGet(i % 2, next);
    for (let done = false; !done; ) {
      const { reference, stamp } = all.stamped.get();
      if (reference.n !== stamp) throw new Error('A reference and its stamp came apart');
      done = all.stamped.compareAndSet(reference, next(reference), stamp, stamp + 1);
    }
    for (let done = false; !done; ) {
      const { reference, marked } = all.markable.get();
      done = all.markable.compareAndSet(reference, reference + 1, reference % 2 === 1, !marked);
    }
    all.longAdder.increment();
    all.doubleAdder.add(0.5);
    all.greatest.accumulate(BigInt(i));
    all.least.accumulate(-i);
    if (i % 7 !== 0) continue;
    taken.long += all.longAdder.sumThenReset();
    taken.double += all.doubleAdder.sumThenReset();
  }
  return taken;
}

export function churn({ handle, started }) {
  const reference = attach(handle);
  for (let i = 0; ; i++) {
    reference.updateAndGet(next);
    if (i === 50) attach(started).countDown();
  }
}

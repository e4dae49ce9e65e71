import fc from 'fast-check';
import { expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { codecCases } from '../../../test/support/values.ts';
import { CopyOnWriteArrayList, CopyOnWriteArraySet, CopyOnWriteMap } from '../src/index.ts';
import { callsOf } from './calls.ts';
import subject from './collection.subject.ts';

const primitives = [0, -0, 1, '1', 1n, 0.5, 2 ** 30, Number.NaN, '', 'a', 'a longer string', '\ud800', true, false];
const objects = [null, { a: 1, b: { c: 0 } }, { b: { c: -0 }, a: 1 }, { a: 2 }];
const calls = callsOf(
  fc.constantFrom(...primitives, ...objects),
  fc.constantFrom(...primitives),
  fc.integer({ min: -8, max: 8 }),
);
const tunings = {
  shipped: {},
  'eager, with equal digests': { eager: true, hashMask: 0 },
  'running out of stamps': { eager: true, counterStart: -8 },
};

test.for(Object.keys(calls).flatMap((kind) => Object.keys(tunings).map((tuning) => [kind, tuning])))(
  'two views of a %s follow the model (%s)',
  ([kind, tuning]) => {
    tune(tunings[tuning]);
    const steps = fc.array(fc.tuple(fc.nat(1), calls[kind]), { maxLength: 80, size: 'max' });
    const property = fc.property(steps, (sequence) => {
      const options = { kind, maxBytes: 2 ** 20 };
      const handle = subject.create(options);
      const views = [0, 1].map(() => subject.attach(handle, { options }));
      let items = [];
      for (const [view, [op, ...args]] of [...sequence, [0, ['all']]]) {
        const { state, result, throws } = subject.model.step(items, { op, args });
        const run = () => subject.operations[op](views[view], ...args);
        if (throws) expect(run).toThrow(RangeError);
        else expect(run()).toEqual(result);
        items = state;
      }
    });
    fc.assert(property, { seed: testSeed(), numRuns: soak ? 5000 : 60 });
  },
);

test.for(codecCases)('values of the $name codec come back, are found, and move intact', ({ codec, values, keys }) => {
  const property = fc.property(fc.array(values, { minLength: 1 }), values, keys, fc.nat(), (items, extra, key, at) => {
    const list = CopyOnWriteArrayList.from(items, { value: codec });
    const index = at % items.length;
    list.insert(index, extra);
    expect(list.at(index)).toEqual(extra);
    expect(list.snapshot()).toEqual(items.toSpliced(index, 0, extra));
    expect(list.indexOf(extra, index)).toBe(index);
    expect(list.removeAt(index)).toEqual(extra);
    expect([...list]).toEqual(items);

    const set = CopyOnWriteArraySet.from(items, { value: codec });
    expect(items.map((item) => set.add(item))).not.toContain(true);
    expect(items.filter((item) => set.delete(item))).toHaveLength(
      CopyOnWriteArraySet.from(items, { value: codec }).size,
    );
    expect(set.size).toBe(0);

    const map = CopyOnWriteMap.from([[key, items[0]]], { key: codec, value: codec });
    expect(map.set(key, extra).get(key)).toEqual(extra);
    expect([...map.values()]).toEqual([extra]);
  });
  fc.assert(property, { seed: testSeed(), numRuns: soak ? 3000 : 30 });
});

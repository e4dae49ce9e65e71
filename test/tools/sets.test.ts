import fc from 'fast-check';
import * as l from 'latchless';
import { describe, expect, test } from 'vitest';
import { testSeed } from '../support/seed.ts';
import { exported } from './samples.ts';

const only = (a, b) => a.filter((key) => !b.includes(key));
const both = (a, b) => only(a, only(a, b));
const model = {
  union: (a, b) => new Set([...a, ...b]),
  intersection: (a, b) => new Set(both(a, b)),
  difference: (a, b) => new Set(only(a, b)),
  symmetricDifference: (a, b) => new Set([...only(a, b), ...only(b, a)]),
  isSubsetOf: (a, b) => only(a, b).length === 0,
  isSupersetOf: (a, b) => only(b, a).length === 0,
  isDisjointFrom: (a, b) => both(a, b).length === 0,
};

function make(name, members, codec) {
  const set = new exported[name]({ [name.startsWith('Concurrent') ? 'key' : 'value']: codec });
  for (const member of members) set.add(member);
  return set;
}

const sets = Object.keys(l).filter((name) => /Set$/.test(name) || 'union' in Object(exported[name].prototype));

describe.for(sets)('%s', (name) => {
  test('combines with sets and maps, shared or not, whose members its codec may refuse', () => {
    const numbers = fc.uniqueArray(fc.nat(6));
    const mixed = fc.uniqueArray(fc.oneof(fc.nat(6), fc.constantFrom('a', 0.5, 2n)));
    const property = fc.property(numbers, mixed, (mine, theirs) => {
      const set = make(name, mine, l.codecs.int32);
      const pairs = theirs.map((key) => [key, 0]);
      const others = [new Set(theirs), new Map(pairs), l.CopyOnWriteMap.from(pairs)];
      for (const [method, expected] of Object.entries(model)) {
        for (const other of others) expect(set[method](other), method).toEqual(expected(mine, theirs));
        expect(l.CopyOnWriteArraySet.from(theirs)[method](set), method).toEqual(expected(theirs, mine));
      }
      expect(set.size).toBe(mine.length);
    });
    fc.assert(property, { seed: testSeed(), numRuns: 40 });
  });

  test('refuses what is no set', () => {
    for (const method of Object.keys(model)) {
      for (const wrong of [undefined, [1], 'ab', { size: 1, has() {} }]) {
        expect(() => make(name, [])[method](wrong)).toThrow(TypeError);
      }
    }
  });
});

test('members that are objects are compared by value', () => {
  const [mine, theirs] = [
    [{ n: 1 }, { n: 2 }],
    [{ n: 2 }, { n: 3 }],
  ].map((all) => l.CopyOnWriteArraySet.from(all));
  const numbers = (method, other) => [...mine[method](other)].map(({ n }) => n);
  expect(numbers('difference', theirs)).toEqual([1]);
  expect(numbers('symmetricDifference', theirs)).toEqual([1, 3]);
  for (const other of [theirs, new Set(theirs)]) {
    expect(numbers('union', other)).toEqual([1, 2, 3]);
    expect(numbers('intersection', other)).toEqual([2]);
  }
});

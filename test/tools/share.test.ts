import { runInNewContext } from 'node:vm';
import * as l from 'latchless';
import { Piscina } from 'piscina';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { exported, parts, samples } from './samples.ts';

const { attach, codecs, share } = l;
const sent = (value) => structuredClone(share(value));
const digits = codecs.custom({
  name: 'digits',
  encode: (value) => new TextEncoder().encode(String(value)),
  decode: (bytes) => Number(new TextDecoder().decode(bytes)),
});

test('every exported structure has a sample', () => {
  const structures = Object.keys(l).filter((name) => 'handle' in Object(exported[name].prototype));
  expect(Object.keys(samples).sort()).toEqual(structures.sort());
});

test.for(Object.entries(samples))('%s arrives, alone and nested', ([name, { make, json }]) => {
  const thing = make();
  expect(share(thing)).toBe(thing.handle);
  for (const arrived of [attach(sent(thing)), attach(sent({ deep: [{ thing }] })).deep[0].thing]) {
    expect(arrived).toBeInstanceOf(exported[name]);
    expect(arrived).toEqual(thing);
    expect(arrived.toJSON()).toEqual(json);
  }
});

test.for(Object.entries(samples).filter(([, { role }]) => role))(
  '%s finds its custom codec by name, or names its path',
  ([, { make, json, role }]) => {
    const shared = sent({ list: [0, { 'odd key': make({ [role]: digits }) }] });
    expect(() => attach(shared)).toThrow(/list\[1\]\["odd key"\].*digits.*codecs: \[/);
    for (const given of [[digits], { any: digits }, [codecs.string, codecs.struct({ digits })]]) {
      expect(attach(shared, { codecs: given }).list[1]['odd key'].toJSON()).toEqual(json);
    }
  },
);

test('a codec deep in a compound is found, and is not lent to a later call', () => {
  const value = codecs.struct({ all: codecs.array(codecs.nullable(digits)) });
  const reference = new l.AtomicReference({ all: [1, null] }, { value });
  expect(attach(sent(reference), { codecs: [digits] }).get()).toEqual({ all: [1, null] });
  expect(() => l.AtomicReference.attach(reference.handle)).toThrow(/attach\(handle, \{ value: codec/);
});

test("an accumulator's function is found by path or by name", () => {
  const or = (a, b) => a | b;
  const stats = { flags: new l.LongAccumulator(or, 0n), product: new l.DoubleAccumulator((a, b) => a * b, 1) };
  const shared = sent({ stats });
  expect(() => attach(shared)).toThrow(/stats\.flags: .*functions: \{ "or": fn/);
  expect(() => attach(shared, { functions: { or } })).toThrow(/functions: \{ "stats\.product": fn/);
  const { flags, product } = attach(shared, { functions: { or, 'stats.product': (a, b) => a * b } }).stats;
  for (const n of [2, 5]) {
    flags.accumulate(BigInt(n));
    product.accumulate(n);
  }
  expect([stats.flags.get(), stats.product.get()]).toEqual([7n, 10]);
});

test('a field of a struct travels by itself', () => {
  const struct = samples.AtomicStruct.make();
  attach(sent([struct.field('a')]))[0].set(9);
  expect(struct.field('a').get()).toBe(9);
});

test('anything else passes through, and the argument is not changed', () => {
  const counter = new l.AtomicInteger();
  const others = [
    null,
    undefined,
    Number.NaN,
    1n,
    'a',
    new Date(),
    new Map(),
    new Uint8Array(1),
    { latchless: 'x' },
    Math.max,
  ];
  for (const other of others) expect(attach(share(other))).toBe(other);
  const state = Object.freeze({ counter, others });
  expect(share(state).others).toBe(others);
  expect(attach(share(state))).toEqual(state);
  expect(attach(state)).toBe(state);
});

test('holes, odd keys, null prototypes, other realms and repeated objects keep their shape', () => {
  const lock = new l.Mutex();
  const holed = Object.assign([], { 2: lock });
  const bare = Object.assign(Object.create(null), { lock });
  const odd = Object.fromEntries([['__proto__', lock]]);
  const foreign = runInNewContext('(lock) => ({ locks: [lock] })')(lock);
  const arrived = attach(share({ holed, bare, odd, foreign, again: bare }));
  expect(Object.keys(arrived.holed)).toEqual(['2']);
  expect(Object.getPrototypeOf(arrived.bare)).toBe(null);
  expect(Object.entries(arrived.odd)).toEqual([['__proto__', lock]]);
  expect(arrived.foreign.locks[0]).toBeInstanceOf(l.Mutex);
  expect(arrived.foreign.locks[0]).toBe(arrived.holed[2]);
  expect(arrived.again).toBe(arrived.bare);
});

test('structures arrive in every container that can be cloned, and the containers are not changed', () => {
  const lock = new l.Mutex();
  const state = {
    byName: new Map([
      ['first', Number.NaN],
      ['lock', { lock }],
      ['last', 1],
    ]),
    byLock: new Map([[lock, new Set([0, lock])]]),
    foreign: runInNewContext('(lock) => new Map([[1, new Set([lock])]])')(lock),
    subclass: new (class extends Set {})([lock]),
    named: Object.assign([1, lock], { lock, note: 'kept' }),
    error: new RangeError('failed', { cause: [lock] }),
    handles: new Set([lock.handle]),
  };
  const { byName, byLock, foreign, subclass, named, error, handles } = attach(sent(state));
  const arrived = byName.get('lock').lock;
  expect([arrived instanceof l.Mutex, arrived, [...byName.keys()]]).toEqual([true, lock, ['first', 'lock', 'last']]);
  const others = [[...byLock.get(arrived)][1], ...foreign.get(1), ...subclass, named[1], named.lock, error.cause[0]];
  expect(others.map((other) => other === arrived)).toEqual(Array(6).fill(true));
  expect([named.note, error.name, error.message, error.stack]).toEqual([
    'kept',
    'RangeError',
    'failed',
    state.error.stack,
  ]);
  expect(Object.keys([...handles][0])).toEqual(Object.keys(lock.handle));
  for (const kept of [state.byName.get('lock').lock, state.named.lock, state.error.cause[0]]) expect(kept).toBe(lock);
});

class Holder {
  constructor(held) {
    Object.assign(this, { held });
  }
}

test('a structure that cloning would strand is named by its path', () => {
  const lock = new l.Mutex();
  for (const [value, path] of [
    [new Holder(lock), 'held'],
    [{ all: new Map([['a', new Holder([new Set([lock])])]]) }, 'all.get("a").held[0].values()[0]'],
    [new Map([[{}, new Holder(lock)]]), 'values()[0].held'],
    [new Map([[new Holder(lock), 1]]), 'keys()[0].held'],
    [{ error: Object.assign(new Error('failed'), { lock }) }, 'error.lock'],
    [{ map: Object.assign(new Map(), { lock }) }, 'map.lock'],
  ]) {
    expect(() => share(value)).toThrow(TypeError);
    expect(() => share(value)).toThrow(`the structure at ${path}: `);
  }
  expect(() => attach(structuredClone({ all: new Map([[7, lock]]) }))).toThrow(/all\.get\(7\): .*only its id/);
});

test('collections and instances with no structure pass through, however cyclic or deep, and no getter in an instance runs', () => {
  const cyclic = new Map();
  cyclic.set('self', { cyclic });
  const deep = Array.from({ length: 20_000 }).reduce((held) => new Set([new Holder(held)]), null);
  const lazy = new Holder(Object.defineProperty({}, 'trap', { enumerable: true, get: () => expect.unreachable() }));
  for (const other of [cyclic, deep, lazy])
    expect(attach(share({ other, lock: new l.Mutex() })).other === other).toBe(true);
  cyclic.set('lock', new l.Mutex());
  expect(() => share(cyclic)).toThrow('cycle: get("self").cyclic ');
});

test('a handle stays a handle, however often it is shared', () => {
  const { handle } = new l.AtomicInteger(4);
  const arrived = attach(attach(sent(share({ handle }))));
  expect(Object.keys(arrived.handle)).toEqual(Object.keys(handle));
  expect(l.AtomicInteger.attach(arrived.handle).get()).toBe(4);
});

test('a cycle is named by its path', () => {
  const state = { jobs: [{}] };
  state.jobs[0].owner = state;
  for (const call of [share, attach]) expect(() => call(state)).toThrow(/cycle: jobs\[0\]\.owner /);
});

test.for(Object.entries(parts))('a %s is refused, since only its id would arrive', ([, { of, take }]) => {
  expect(() => share({ part: take(samples[of].make()) })).toThrow(/at part: share the structure/);
});

test('what went wrong on the way is named by its path', () => {
  const state = { locks: [new l.Mutex()] };
  for (const [arrived, message] of [
    [structuredClone(state), /locks\[0\]: .*share\(value\)/],
    [JSON.parse(JSON.stringify(share(state))), /locks\[0\]: .*JSON/],
    [{ a: { ...state.locks[0].handle, layout: 0 } }, /attach a: .*layout version 0/],
    [{ a: { ...state.locks[0].handle, latchless: 'constructor' } }, /attach a: .*no class "constructor"/],
  ]) {
    expect(() => attach(arrived)).toThrow(l.InvalidHandleError);
    expect(() => attach(arrived)).toThrow(message);
  }
});

test.for([
  [{ codec: [] }, /codec/],
  [{ codecs: digits }, /array or an object/],
  [{ codecs: [undefined] }, /codecs\[0\] must be a codec/],
  [{ functions: [Math.max] }, /must be an object/],
  [{ functions: { max: 'max' } }, /functions\["max"\] must be a function/],
])('the options %o are refused', ([options, message]) => expect(() => attach({}, options)).toThrow(message));

test('workers count into a shared state', async () => {
  const pool = new Piscina({ filename: bundle(new URL('./worker.ts', import.meta.url)), maxThreads: 2 });
  onTestFinished(() => pool.destroy());
  const state = { counts: new l.ConcurrentHashMap(), locks: [new l.Mutex()], root: '/data' };
  await Promise.all([1, 2, 3].map(() => pool.run(share(state))));
  expect([...state.counts]).toEqual([['/data', 3]]);
});

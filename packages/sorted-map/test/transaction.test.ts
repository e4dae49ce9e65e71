import { codecs, Memory, OutOfMemoryError } from '@latchless/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ConcurrentSortedMap, ConcurrentSortedSet } from '../src/index.ts';
import { PRIORITY } from '../src/layout.ts';
import { Order } from '../src/order.ts';
import { Path } from '../src/path.ts';
import { elsewhere } from './elsewhere.ts';
import { survey } from './shape.ts';

const accounts = () => ConcurrentSortedMap.from(Object.entries({ ada: 100, bob: 50 }));
const ints = (options) => new ConcurrentSortedMap({ key: codecs.int32, value: codecs.int32, ...options });
const upTo = (count) => Array.from({ length: count }, (_, i) => i);

test('a transaction reads its own writes, and gives the result of its callback', () => {
  const map = accounts();
  const seen = map.transaction((tx) => {
    expect(tx.set('cy', tx.get('ada') - 10).set('ada', 10)).toBe(tx);
    return [tx.delete('bob'), tx.delete('bob'), tx.has('bob'), tx.get('cy'), [...tx.range({ reverse: true })].join()];
  });
  expect(seen).toEqual([true, false, false, 90, 'cy,90,ada,10']);
  expect([Object.fromEntries(map), map.size]).toEqual([{ ada: 10, cy: 90 }, 2]);
});

test('a set has has, add, delete and range', () => {
  const set = ConcurrentSortedSet.from(['ant', 'bee', 'cat']);
  const seen = set.transaction((tx) => [
    [tx.add('bat'), tx.add('bat'), tx.add('ant'), tx.delete('cat'), tx.has('cat'), tx.has('bat')],
    [...tx.range({ prefix: 'b' })],
  ]);
  expect(seen.join(' ')).toBe('true,false,false,true,false,true bat,bee');
  expect([[...set], set.size]).toEqual([['ant', 'bat', 'bee'], 3]);
});

test('keys and values are copied in and out', () => {
  const map = new ConcurrentSortedMap({ key: codecs.bytes, value: codecs.bytes });
  const bytes = (byte) => Uint8Array.of(byte);
  map.set(bytes(1), bytes(1));
  map.transaction((tx) => {
    const two = bytes(2);
    tx.set(two, two);
    two.fill(9);
    for (const key of [1, 2]) tx.get(bytes(key)).fill(9);
    for (const entry of tx.range()) for (const part of entry) part.fill(9);
    expect([tx.get(bytes(1)), tx.get(bytes(2)), [...tx.range()]].join()).toBe('1,2,1,1,2,2');
  });
  expect([...map].join()).toBe('1,1,2,2');
});

test('a loop over the map sees the transactions of its own thread', () => {
  const set = ConcurrentSortedSet.from([1, 2, 3, 4, 5]);
  expect(Array.from(set, (key) => set.transaction((tx) => tx.delete(key + 1) || true) && key)).toEqual([1, 3, 5]);
});

test('the callback may use other structures, in transactions too', () => {
  const [map, other] = [accounts(), accounts()];
  map.transaction((tx) => {
    other.transaction((inner) => {
      inner.set('ada', tx.get('bob'));
      expect(() => map.get('ada')).toThrow(TypeError);
    });
    tx.set('bob', other.increment('ada') + other.size + other.stats().usedBytes * 0);
  });
  expect([map.get('bob'), other.get('ada')]).toEqual([53, 51]);
});

describe('nothing changes', () => {
  const uses = {
    get: (map) => map.get('ada'),
    set: (map) => map.set('cy', 1),
    compute: (map) => map.compute('ada', () => 1),
    pollFirst: (map) => map.pollFirst(),
    floor: (map) => map.floor('b'),
    size: (map) => map.size,
    stats: (map) => map.stats(),
    range: (map) => map.range(),
    count: (map) => map.count({ limit: 0 }),
    clear: (map) => map.clear(),
    transaction: (map) => map.transaction(() => {}),
    'a loop begun before': (_, loop) => loop.next(),
  };

  function expectRefusal(fn, message, type = TypeError) {
    const map = accounts();
    const { usedBytes } = map.stats();
    const run = () => map.transaction((tx) => fn(tx.set('ada', 'spent'), map));
    expect(run).toThrow(expect.objectContaining({ name: type.name, message: expect.stringMatching(message) }));
    expect([Object.fromEntries(map), map.stats().usedBytes]).toEqual([{ ada: 100, bob: 50 }, usedBytes]);
  }

  test('if the callback throws', () => expectRefusal(() => BigInt(0.5), /integer/, RangeError));

  test.for(Object.keys(uses))('if it uses the map itself: %s', (name) => {
    for (const isSame of [true, false]) {
      const map = accounts();
      const used = isSame ? map : ConcurrentSortedMap.attach(map.handle);
      const loop = used.keys();
      loop.next();
      expect(() => map.transaction((tx) => tx.delete('bob') && uses[name](used, loop))).toThrow(/map or set itself/);
      expect(Object.fromEntries(used)).toEqual({ ada: 100, bob: 50 });
    }
  });

  test('if it is async, gives a promise, or is no function', async () => {
    expectRefusal((tx) => Promise.resolve().then(() => tx.get('ada')), /cannot be async/);
    expect(() => accounts().transaction(async () => expect.unreachable())).toThrow(/cannot be async/);
    expect(() => accounts().transaction()).toThrow(/callback of transaction must be a function/);
    await new Promise(setImmediate);
  });

  test('at a bad key, value or option', () => {
    expectRefusal((tx) => tx.set('cy', undefined), /undefined/);
    expectRefusal((tx) => tx.set(Number.NaN, 1), /NaN/);
    expectRefusal((tx) => tx.range({ from: 'a' }), /no option "from"/);
    for (const use of ['get', 'set', 'delete']) expectRefusal((tx) => tx[use](1, 1), /mix of types/);
    expectRefusal((tx) => tx.range({ gt: 1 }), /mix of types/);
    expect(() => accounts().transaction((tx) => tx.set(1, 1))).toThrow(/mix of types/);
    expect(() => new ConcurrentSortedMap().transaction((tx) => tx.set(1, 1).set('a', 1))).toThrow(/mix of types/);
  });

  test('if it writes the key that an enclosing compute updates', () => {
    const map = accounts();
    expect(() => map.compute('ada', () => map.transaction((tx) => tx.set('ada', 1) && 2))).toThrow(/very thing/);
    expect(map.get('ada')).toBe(100);
  });

  test('when tx or its iterators are used afterwards', () => {
    const map = accounts();
    const [tx, fresh, begun] = map.transaction((inside) => {
      const loop = inside.range();
      loop.next();
      return [inside, inside.range(), loop];
    });
    const later = [() => tx.get('ada'), () => tx.has('ada'), () => tx.set('ada', 1), () => tx.delete('ada')];
    for (const use of [...later, () => tx.range(), () => fresh.next(), () => begun.next()]) {
      expect(use).toThrow(/after its callback had ended/);
    }
    expect(() => map.transaction(() => tx.get('ada'))).toThrow(TypeError);
  });

  test.for([100, 5000, Infinity])('if the writes do not fit: %d', (count) => {
    const map = new ConcurrentSortedMap({ key: codecs.int32, value: codecs.string, maxBytes: 1 << 16 });
    for (const key of upTo(100)) map.set(key, 'old'.repeat(120));
    const [entries, { usedBytes }] = [[...map], map.stats()];
    const flood = (tx) => {
      for (let key = 50; key < 50 + count; key++) tx.set(key, 'new'.repeat(120));
    };
    expect(() => map.transaction(flood)).toThrow(OutOfMemoryError);
    expect([[...map], map.stats().usedBytes]).toEqual([entries, usedBytes]);
    map.transaction((tx) => tx.set(0, 'new'));
    expect(map.get(0)).toBe('new');
  });
});

describe('when another thread writes meanwhile', () => {
  /** Gives the results of the runs that came to an end, and the number of all. */
  function runs(map, before, intrusion, after) {
    const results = [];
    let count = 0;
    map.transaction((tx) => {
      const first = before(tx);
      if (count++ === 0) elsewhere(map, intrusion);
      results.push([first, after(tx)]);
    });
    return [count, ...results];
  }
  const [getAda, getBob] = [(tx) => tx.get('ada'), (tx) => tx.get('bob')];
  const swap = (map) => map.set('ada', 50).set('bob', 100);

  test('the callback runs again before it can see a torn state', () => {
    expect(runs(accounts(), getAda, swap, getBob)).toEqual([2, [50, 100]]);
  });

  test('it runs again even if it catches the conflict', () => {
    const catching = (then) => (tx) => {
      try {
        return getBob(tx);
      } catch {
        return then(tx);
      }
    };
    const writes = catching((tx) => void tx.set('cy', 0));
    const map = accounts();
    expect([runs(map, getAda, swap, writes).at(-1), map.has('cy')]).toEqual([[50, 100], false]);
    const fails = catching(() => expect.unreachable());
    expect(runs(accounts(), getAda, swap, fails)).toEqual([2, [50, 100]]);
  });

  test('it does not run again for keys, or values, that it has not read', () => {
    const map = ints().setAll(upTo(5000).map((key) => [key, key]));
    const read = (tx) => [tx.get(7), tx.has(8), tx.range({ gte: 9 }).next().value].join();
    const churn = (other) => other.set(8, 0).set(10, 0).deleteRange({ gt: 10 });
    expect(runs(map, read, churn, (tx) => tx.set(10, 1).get(11))).toEqual([1, ['7,true,9,9', undefined]]);
  });

  test('keys of two types never meet', () => {
    const map = new ConcurrentSortedMap();
    const race = () =>
      runs(
        map,
        (tx) => tx.set('a', 1),
        (other) => other.set(1, 1),
        Boolean,
      );
    expect(race).toThrow(/mix of types/);
    expect([...map]).toEqual([[1, 1]]);
  });

  test('a transaction that keeps losing asks for priority, which a writer cancels in the end', () => {
    const map = ints().set(0, 0);
    const request = () => new Memory(map.handle.buffer).load(PRIORITY);
    const asked = map.transaction((tx) =>
      upTo(9).map((key) => {
        elsewhere(map, (other) => other.increment(0));
        expect(request()).toBe(0);
        tx.get(key + 1);
        return request() !== 0;
      }),
    );
    expect([asked.map(Number).join(''), request()]).toEqual(['001010001', 0]);
  });
});

test('commits to distant keys do not restart the search for a long key', () => {
  const map = new ConcurrentSortedMap({ key: codecs.string, value: codecs.int32 });
  const keyOf = (i) => String(i).padStart(200, '0');
  map.transaction((tx) => upTo(3000).map((i) => tx.set(keyOf(i), i)));
  const other = ConcurrentSortedMap.attach(map.handle);
  const { rank } = Path.prototype;
  let commits = 0;
  let isCommitting = false;
  onTestFinished(() => vi.restoreAllMocks());
  // As if a commit came during each search of a leaf.
  vi.spyOn(Path.prototype, 'rank').mockImplementation(function (shield, node, from, ...rest) {
    if (from === 0 && !isCommitting && commits < 50) {
      isCommitting = true;
      other.transaction((tx) => tx.set(keyOf(0), ++commits));
      isCommitting = false;
    }
    return rank.call(this, shield, node, from, ...rest);
  });
  expect([map.get(keyOf(2900)), commits]).toEqual([2900, 1]);
});

test('100,000 writes make a low tree of full leaves, which shrinks as transactions delete them', () => {
  const map = ints();
  const empty = map.stats().usedBytes;
  const keys = upTo(100_000).map((i) => (i * 7919) % 100_000);
  const keepEvery = (step) => map.transaction((tx) => keys.map((key) => key % step === 0 || tx.delete(key)));
  const shape = () => [map.size, map.count(), survey(map.handle, 1).height];
  map.transaction((tx) => keys.map((key) => tx.set(key, -key)));
  expect([shape(), map.get(77_777)]).toEqual([[100_000, 100_000, 3], -77_777]);
  expect((map.stats().usedBytes - empty) / map.size).toBeLessThan(9);
  keepEvery(200);
  expect(shape()).toEqual([500, 500, 2]);
  expect((map.stats().usedBytes - empty) / map.size).toBeLessThan(26);
  map.transaction((tx) => Array.from(tx.range({ gt: 0 }), ([key]) => tx.delete(key)));
  expect(shape()).toEqual([1, 1, 1]);
  map.transaction((tx) => tx.delete(0));
  expect(map.stats().usedBytes).toBe(empty);
});

test.for([false, true])('taking the first key again and again passes no key twice (reverse: %s)', (reverse) => {
  const set = ConcurrentSortedSet.from(upTo(600), { key: codecs.int32 });
  const nth = (i) => (reverse ? 599 - i : i);
  const decode = vi.spyOn(Order.prototype, 'decode');
  onTestFinished(() => decode.mockRestore());
  const taken = set.transaction((tx) =>
    upTo(600).map((i) => {
      if (i === 500) tx.add(nth(7));
      const [key] = tx.range({ reverse, limit: 1 });
      tx.delete(key);
      return key;
    }),
  );
  expect(decode.mock.calls.length).toBeLessThan(600 * 20);
  expect([taken, [...set]]).toEqual([upTo(599).toSpliced(500, 0, 7).map(nth), [nth(599)]]);
});

test('a full map still takes transactions that need no more room', () => {
  const map = ints({ maxBytes: 1 << 16 });
  expect(() => upTo(1e4).map((key) => map.set(key, 1))).toThrow(OutOfMemoryError);
  const last = map.size - 1;
  for (const i of upTo(50)) map.transaction((tx) => tx.set(i, tx.get(i) - 1).set(last, tx.get(last) + 1));
  map.transaction((tx) => upTo(last).map((key) => tx.delete(key)));
  expect([...map]).toEqual([[last, 51]]);
});

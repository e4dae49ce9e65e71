import { inspect } from 'node:util';
import { codecs, OutOfMemoryError } from '@latchless/core';
import { ClosedError, InvalidHandleError, TimeoutError } from '@latchless/core/errors';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { codecCases } from '../../../test/support/values.ts';
import { BoundedBuffer, SpscBuffer } from '../src/index.ts';
import { CONSUMER_WAITING, EMPTY, SEALED } from '../src/segments/layout.ts';

const range = (length, from = 0) => Array.from({ length }, (_, i) => from + i);
const fixedStruct = codecs.struct({
  id: codecs.bigint64,
  at: codecs.struct({ x: codecs.float64, on: codecs.boolean }),
});
const plain = { noNullPrototype: true };
const cases = [
  ...codecCases,
  {
    name: 'int32 like the sentinels',
    codec: codecs.int32,
    values: fc.constantFrom(0, 4, EMPTY, SEALED, CONSUMER_WAITING, EMPTY + 3),
  },
  { name: 'inline words like the sentinels', codec: codecs.float64, values: fc.constantFrom(1, CONSUMER_WAITING >> 2) },
  { name: 'uint32 like the sentinels', codec: codecs.uint32, values: fc.constantFrom(0, EMPTY >>> 0, SEALED >>> 0) },
  {
    name: 'fixed-width struct',
    codec: fixedStruct,
    values: fc.record(
      { id: fc.bigInt(-(2n ** 40n), 2n ** 40n), at: fc.record({ x: fc.double(), on: fc.boolean() }, plain) },
      plain,
    ),
  },
];

describe.for(
  [{ Buffer: BoundedBuffer }, { Buffer: SpscBuffer }].map((entry) => ({ ...entry, name: entry.Buffer.name })),
)('$name', ({ Buffer, name }) => {
  const ints = (capacity, more = {}) => new Buffer({ capacity, value: codecs.int32, ...more });

  describe.for([{ eager: false }, { eager: true, counterStart: 2 ** 31 - 2 }])(
    'follows an array (eager: $eager)',
    (settings) => {
      test.for(cases)('$name', ({ codec, values }) => {
        tune(settings);
        const call = fc.oneof(
          { weight: 12, arbitrary: fc.tuple(fc.constant('offer'), values) },
          { weight: 4, arbitrary: fc.tuple(fc.constant('offerAll'), fc.array(values, { maxLength: 6 })) },
          { weight: 4, arbitrary: fc.tuple(fc.constant('drain'), fc.nat(6)) },
          { weight: 12, arbitrary: fc.constantFrom(['poll'], ['poll'], ['peek']) },
          fc.constant(['close']),
        );
        const steps = fc.array(fc.tuple(fc.nat(1), call), { maxLength: 40, size: 'max' });
        const property = fc.property(fc.integer({ min: 1, max: 9 }), steps, (capacity, calls) => {
          const first = new Buffer({ capacity, value: codec });
          const views = [first, Buffer.attach(first.handle, { value: codec })];
          const items = [];
          let closed = false;
          const offerAll = (more) => -items.length + items.push(...more.slice(0, closed ? 0 : capacity - items.length));
          const model = {
            offerAll,
            offer: (item) => offerAll([item]) === 1,
            drain: (max) => items.splice(0, max),
            poll: () => items.shift(),
            peek: () => items[0],
            close() {
              closed = true;
            },
          };
          const seen = [];
          const expected = [];
          for (const [view, [op, arg]] of calls) {
            seen.push([views[view][op](arg), views[view].size, views[view].closed]);
            expected.push([model[op](arg), items.length, closed]);
          }
          expect([seen, first.drain()]).toEqual([expected, items]);
        });
        fc.assert(property, { seed: testSeed(), numRuns: soak ? 2000 : 15 });
      });
    },
  );

  test.for([1, 2, 3, 1000, 1024, 1025, 100_000])(
    'holds exactly %i items, lap after lap, in little memory',
    (capacity) => {
      const buffer = ints(capacity, { maxBytes: Math.max(4096, capacity * 8) });
      const batch = Int32Array.from(range(capacity + 1));
      for (let lap = 0; lap < 6; lap++) {
        let count = lap % 3 === 0 ? buffer.offerAll(batch) : 0;
        while (buffer.offer(count)) count++;
        expect([count, buffer.size, buffer.capacity]).toEqual([capacity, capacity, capacity]);
        expect(buffer.drain().findIndex((item, i) => item !== i)).toBe(-1);
      }
    },
  );

  test.for([4096, 20_000, 70_000, 2 ** 20])('holds the largest capacity that it accepts for %i bytes', (maxBytes) => {
    let buffer: ReturnType<typeof ints> | undefined;
    for (let capacity = maxBytes / 4; buffer === undefined; capacity = Math.floor(capacity * 0.99)) {
      try {
        buffer = ints(capacity, { maxBytes });
      } catch (error) {
        expect(error.message).toMatch(/does not fit in maxBytes/);
      }
    }
    for (const taken of [1, 700, buffer.capacity, 3, buffer.capacity - 1]) {
      while (buffer.offer(1));
      expect(buffer.size).toBe(buffer.capacity);
      buffer.drainInto(new Int32Array(taken));
    }
  });

  test('keeps the order of partial reads at the wrap', () => {
    const buffer = ints(8);
    const taken = [];
    let sent = 0;
    for (let round = 0; round < 1000; round++) {
      sent += buffer.offerAll(range(5, sent));
      taken.push(...buffer.drain(2));
    }
    expect([...taken, ...buffer.drain()]).toEqual(range(sent));
  });

  test('no falsy item reads as empty, in any way of taking it', async () => {
    const items = [null, 0, false, '', 1, '1', -0, Number.NaN, 0n];
    const filled = () => {
      const buffer = new Buffer({ capacity: 9 });
      for (const item of items) buffer.put(item);
      buffer.close();
      return buffer;
    };
    const [polled, taken, awaited] = [filled(), filled(), filled()];
    expect(items.map(() => polled.poll())).toEqual(items);
    expect(items.map(() => taken.take())).toEqual(items);
    expect(await Promise.all(items.map(() => awaited.takeAsync()))).toEqual(items);
    expect([...filled().consume()]).toEqual(items);
    const consumed = [];
    for await (const item of filled().consumeAsync()) consumed.push(item);
    expect(consumed).toEqual(items);
    const empty = new Buffer({ capacity: 1 });
    const waiting = empty.takeAsync();
    empty.offer(null);
    expect(await waiting).toBe(null);
  });

  test('strings and changing shapes come back exactly', () => {
    const buffer = new Buffer({ capacity: 5 });
    const texts = ['', 'a\0b', '😀', '\ud800', 'x'.repeat(2 ** 20)];
    buffer.offerAll(texts);
    expect(buffer.drain()).toEqual(texts);
    const tiny = new Buffer({ capacity: 2, maxBytes: 4096 });
    for (let i = 0; i < 500; i++) {
      const item = i % 2 ? { id: i } : { intervals: [i, i + 1] };
      tiny.put(item);
      expect(tiny.take()).toEqual(item);
    }
  });

  test('churn leaves memory flat', () => {
    const buffer = new Buffer({ capacity: 100, value: codecs.string, maxBytes: 2 ** 20 });
    const churn = (count) => {
      for (let i = 0; i < count; i++)
        if (!buffer.offer(`item ${i}`) || buffer.poll() === undefined) throw new Error('Lost');
      return buffer.stats().committedBytes;
    };
    const settled = churn(10_000);
    expect(churn(soak ? 1_000_000 : 30_000)).toBeLessThanOrEqual(2 * settled);
  });

  describe('typed arrays', () => {
    test.for([
      { value: codecs.int32, Type: Int32Array, itemOf: (i) => (i % 7 ? -i : EMPTY) },
      { value: codecs.uint32, Type: Uint32Array, itemOf: (i) => 2 ** 32 - 1 - i },
      { value: codecs.float64, Type: Float64Array, itemOf: (i) => [i / 3, -0, Number.NaN][i % 3] },
      { value: codecs.bigint64, Type: BigInt64Array, itemOf: (i) => BigInt(i) << BigInt(i % 40) },
    ])('go in and out as $value.name', ({ value, Type, itemOf }) => {
      const buffer = new Buffer({ capacity: 1500, value });
      const items = Type.from(range(6000), itemOf);
      const out = new Type(items.length);
      for (let sent = 0, got = 0, round = 0; got < items.length; round++) {
        sent += buffer.offerAll(items.subarray(sent, sent + [1, 1300, 37][round % 3]));
        got += buffer.drainInto(out.subarray(got, got + [700, 3][round % 2]));
      }
      expect(out).toEqual(items);
      expect([buffer.drainInto(out), buffer.offerAll(new Type(0))]).toEqual([0, 0]);
    });

    test('of another type are checked item by item, and never filled', () => {
      const doubles = new Buffer({ capacity: 8, value: codecs.float64 });
      expect(doubles.offerAll(Float32Array.of(0.1, 2))).toBe(2);
      expect(() => doubles.drainInto(new Float32Array(2))).toThrow(/Float64Array, not an instance of Float32Array/);
      expect(doubles.drain()).toEqual([Math.fround(0.1), 2]);
      const buffer = ints(8);
      expect(() => buffer.offerAll(Uint32Array.of(1, 2 ** 31))).toThrow(RangeError);
      expect(() => buffer.offerAll(Float32Array.of(1, 0.5))).toThrow(RangeError);
      expect(buffer.offerAll(Uint8Array.of(1, 2))).toBe(2);
      expect(() => buffer.drainInto([0])).toThrow(TypeError);
      expect(buffer.drain()).toEqual([1, 2]);
      expect(() => new Buffer({ capacity: 1 }).drainInto(new Int32Array(1))).toThrow(/use drain/);
    });
  });

  describe('bad input', () => {
    test('options', () => {
      for (const capacity of [0, -1, 1.5, Number.NaN, Infinity]) expect(() => ints(capacity)).toThrow(RangeError);
      for (const capacity of [undefined, '4', null]) expect(() => ints(capacity)).toThrow(TypeError);
      expect(() => new Buffer()).toThrow(/capacity must be an integer/);
      expect(() => new Buffer(8)).toThrow(/takes an options object/);
      expect(() => ints(1, { size: 1 })).toThrow(/no option "size"/);
      expect(() => ints(1, { maxBytes: 100 })).toThrow(/maxBytes must be/);
      expect(() => ints(1024, { maxBytes: 4096 })).toThrow(/capacity of 1024 does not fit in maxBytes \(4096\)/);
    });

    test('changes nothing', async () => {
      const buffer = new Buffer({ capacity: 4 });
      expect(() => buffer.offer(undefined)).toThrow(/cannot hold undefined/);
      expect(() => buffer.put(() => {})).toThrow(TypeError);
      expect(() => buffer.put(1, { timeout: Number.NaN })).toThrow(RangeError);
      await expect(buffer.putAsync(undefined)).rejects.toThrow(TypeError);
      expect(() => buffer.offerAll([1, undefined])).toThrow(TypeError);
      for (const items of ['ab', null, 3, {}]) expect(() => buffer.offerAll(items)).toThrow(/offerAll takes/);
      buffer.put('kept');
      expect(() => buffer.drain(-1)).toThrow(RangeError);
      expect(() => buffer.take({ signal: AbortSignal.abort() })).toThrow(/no option "signal"/);
      expect(() => buffer.consume({ timeout: '1' })).toThrow(TypeError);
      expect(buffer[Symbol.iterator]).toBeUndefined();
      expect([buffer.drain(0), buffer.drain()]).toEqual([[], ['kept']]);
    });

    test('handles', () => {
      const buffer = ints(1);
      const Other = Buffer === SpscBuffer ? BoundedBuffer : SpscBuffer;
      expect(() => Other.attach(buffer.handle)).toThrow(`call ${name}.attach`);
      expect(() => Buffer.attach(JSON.parse(JSON.stringify(buffer.handle)))).toThrow(InvalidHandleError);
      expect(() => Buffer.attach(structuredClone(buffer))).toThrow(/send its .handle/);
      expect(() => Buffer.attach(buffer.handle, { value: codecs.string })).toThrow(/the handle's is int32/);
    });
  });

  describe('out of bytes', () => {
    const small = (capacity) => new Buffer({ capacity, value: codecs.string, maxBytes: 16_384 });

    test('an item above maxBytes fails at once, even if the buffer is full', async () => {
      const buffer = small(1);
      for (const size of [0, 1]) {
        expect(() => buffer.put('x'.repeat(20_000))).toThrow(OutOfMemoryError);
        await expect(buffer.putAsync('x'.repeat(20_000))).rejects.toThrow(/maxBytes \(16384\)/);
        expect(buffer.size).toBe(size);
        buffer.offer('small');
      }
    });

    test('a put fails without waiting, a batch adds nothing, and the room comes back', () => {
      const buffer = small(1000);
      const item = 'x'.repeat(500);
      const fill = () => {
        expect(() => range(1000).map(() => buffer.put(item))).toThrow(OutOfMemoryError);
        return buffer.drain().length;
      };
      const fitted = fill();
      expect(fitted).toBeGreaterThan(20);
      expect(() => buffer.offerAll(range(100).fill(item))).toThrow(OutOfMemoryError);
      expect(buffer.size).toBe(0);
      expect(fill()).toBeGreaterThanOrEqual(fitted - 2);
    });

    test('one item may take most of the memory, again and again', () => {
      const buffer = small(1);
      for (let i = 0; i < 200; i++) {
        buffer.put('x'.repeat(9000));
        expect([buffer.peek().length, buffer.take().length]).toEqual([9000, 9000]);
      }
    });
  });

  describe.for([codecs.int32, codecs.structured()])('waiting with $name', (value) => {
    const make = (capacity) => new Buffer({ capacity, value });

    test('a put that timed out or was aborted delivered nothing', async () => {
      const buffer = make(1);
      buffer.put(1);
      expect(() => buffer.put(2, { timeout: 0 })).toThrow(TimeoutError);
      expect(() => buffer.put(2, { timeout: 3 })).toThrow('put timed out after 3 ms');
      await expect(buffer.putAsync(2, { timeout: 3 })).rejects.toThrow(TimeoutError);
      const abort = new AbortController();
      const aborted = buffer.putAsync(2, { signal: abort.signal });
      expect(buffer.take()).toBe(1);
      abort.abort('enough');
      await expect(aborted).rejects.toBe('enough');
      await expect(buffer.putAsync(2, { signal: abort.signal })).rejects.toBe('enough');
      buffer.put(2, { timeout: 0 });
      await expect(buffer.takeAsync({ signal: abort.signal })).rejects.toBe('enough');
      expect(buffer.drain()).toEqual([2]);
      expect(() => buffer.take({ timeout: 1 })).toThrow(TimeoutError);
      expect(() => [...buffer.consume({ timeout: 1 })]).toThrow('consume timed out');
    });

    test('async calls are served in order', async () => {
      const buffer = make(2);
      const puts = range(100).map((i) => buffer.putAsync(i));
      const first = buffer.poll();
      puts.push(buffer.putAsync(100));
      const rest = await Promise.all(range(100).map(() => buffer.takeAsync()));
      await Promise.all(puts);
      expect([first, ...rest]).toEqual(range(101));
    });

    test('close wakes everybody, keeps the items and refuses more', async () => {
      const [full, empty] = [make(1), make(1)];
      full.put(1);
      const waits = Promise.allSettled([full.putAsync(2), full.putAsync(3), empty.takeAsync(), empty.takeAsync()]);
      const end = empty.consumeAsync().next();
      for (const buffer of [full, empty, full]) buffer.close();
      expect((await waits).map(({ reason }) => reason.code)).toEqual(range(4).fill('ERR_CLOSED'));
      expect((await end).done).toBe(true);
      expect(() => Buffer.attach(full.handle).put(2)).toThrow(ClosedError);
      expect([full.closed, full.take(), full.offer(2), full.offerAll([2, 3]), full.poll()]).toEqual([
        true,
        1,
        false,
        0,
        undefined,
      ]);
      expect(() => full.take()).toThrow(ClosedError);
    });

    test('a loop that is left early takes no more than it saw', async () => {
      const buffer = make(9);
      buffer.offerAll(range(9));
      for (const item of buffer.consume()) if (item === 1) break;
      for await (const item of buffer.consumeAsync()) if (item === 3) break;
      expect(buffer.drain()).toEqual(range(5, 4));
    });

    test('consumeAsync lets a timer abort it although items never run out', async () => {
      const buffer = make(2);
      buffer.offer(1);
      const giveUp = performance.now() + 60_000;
      const loop = async (signal) => {
        for await (const item of buffer.consumeAsync({ signal }))
          if (buffer.offer(item) && performance.now() > giveUp) break;
      };
      await expect(loop(AbortSignal.timeout(1))).rejects.toMatchObject({ name: 'TimeoutError' });
      expect(buffer.size).toBe(1);
    });
  });

  test('console.log shows the items and takes none', () => {
    const buffer = ints(200);
    expect(inspect(buffer)).toBe(`${name}(0) []`);
    for (const item of range(20)) buffer.offer(item);
    buffer.drain(3);
    expect(inspect(buffer, { maxArrayLength: 4 })).toBe(`${name}(17) [ 3, 4, 5, 6, ... 13 more items ]`);
    expect(buffer.size).toBe(17);
  });
});

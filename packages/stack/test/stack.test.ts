import { inspect } from 'node:util';
import { AtomicInteger } from '@latchless/atomics';
import { codecs, OutOfMemoryError, Shield } from '@latchless/core';
import { InvalidHandleError } from '@latchless/core/errors';
import { forgetShields } from '@latchless/core/testing';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { codecCases } from '../../../test/support/values.ts';
import { TreiberStack } from '../src/index.ts';

test.for(codecCases)('follows an array with the $name codec', ({ codec, values }) => {
  const call = fc.oneof(fc.tuple(fc.constant('push'), values), fc.constantFrom(['pop'], ['pop'], ['peek'], ['drain']));
  const property = fc.property(fc.array(call, { maxLength: 40, size: 'max' }), (calls) => {
    const stack = new TreiberStack({ value: codec });
    const other = TreiberStack.attach(stack.handle, { value: codec });
    const items = [];
    const model = {
      push: (item) => void items.unshift(item),
      pop: () => items.shift(),
      peek: () => items[0],
      drain: () => items.splice(0),
    };
    const seen = calls.map(([op, item]) => [stack[op](item), other.size, other.isEmpty]);
    expect(seen).toEqual(calls.map(([op, item]) => [model[op](item), items.length, items.length === 0]));
  });
  fc.assert(property, { seed: testSeed(), numRuns: soak ? 2000 : 20 });
});

test('falsy items and awkward strings come back exactly', () => {
  const items = [null, 0, false, '', 1, '1', 'a\0b', '😀', '\ud800', 'x'.repeat(2 ** 20)];
  const stack = new TreiberStack();
  for (const item of items) stack.push(item);
  expect(items.map(() => stack.pop()).reverse()).toEqual(items);
});

test('a full stack refuses a push, and has its room back after pops and drains', () => {
  const stack = new TreiberStack({ value: codecs.int32, maxBytes: 8192 });
  const fill = () => {
    expect(() => {
      for (let i = 0; i < 8192; i++) stack.push(i);
    }).toThrow(OutOfMemoryError);
    return stack.size;
  };
  const fitted = fill();
  expect(stack.peek()).toBe(fitted - 1);
  while (stack.pop() !== undefined);
  expect(fill()).toBe(fitted);
  expect(stack.drain()).toHaveLength(fitted);
  expect(fill()).toBe(fitted);
  expect(stack.stats()).toMatchObject({ maxBytes: 8192 });
});

test('a death strands no more than the manual says, whatever its hazard record had gathered', () => {
  let worst = 0;
  for (let pops = 0; pops < 100; pops++) {
    const stack = new TreiberStack({ value: codecs.int32 });
    const before = stack.stats().usedBytes;
    for (let i = 0; i < 200; i++) stack.push(i);
    for (let i = 0; i < pops; i++) stack.pop();
    // Entering a shield and never leaving it has the same effect as dying in an operation.
    const exit = vi.spyOn(Shield.prototype, 'exit').mockImplementationOnce(forgetShields);
    TreiberStack.attach(stack.handle).pop();
    exit.mockRestore();
    stack.drain();
    worst = Math.max(worst, stack.stats().usedBytes - before);
  }
  expect(worst).toBeLessThanOrEqual(70 * 32);
});

test('bad input is refused and changes nothing', () => {
  const stack = new TreiberStack({ maxBytes: 4096 });
  expect(() => stack.push(undefined)).toThrow(/cannot hold undefined/);
  expect(() => stack.push(Symbol())).toThrow(TypeError);
  expect(() => stack.push('x'.repeat(5000))).toThrow(OutOfMemoryError);
  stack.push(1);
  expect(stack.drain()).toEqual([1]);
  expect(() => new TreiberStack({ capacity: 1 })).toThrow(/no option "capacity"/);
  for (const handle of [new AtomicInteger(1).handle, JSON.parse(JSON.stringify(stack.handle)), stack]) {
    expect(() => TreiberStack.attach(handle)).toThrow(InvalidHandleError);
  }
});

test('console.log shows the items, top first', () => {
  const stack = new TreiberStack();
  for (const item of ['a', 'b', 'c']) stack.push(item);
  expect(inspect(stack)).toBe("TreiberStack(3) [ 'c', 'b', 'a' ]");
  expect(inspect(stack, { maxArrayLength: 1 })).toBe("TreiberStack(3) [ 'c', ... 2 more items ]");
});

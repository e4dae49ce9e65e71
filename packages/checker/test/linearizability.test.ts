import { checkHistory, formatDeadEnd } from '@latchless/checker';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testSeed } from '../../../test/support/seed.ts';
import { canonical } from '../src/linearizability/canonical.ts';

const call = (thread, start, end, op, args, result, throws) => ({ thread, start, end, op, args, result, throws });
const write = (thread, start, end, value) => call(thread, start, end, 'write', [value]);
const read = (thread, start, end, value) => call(thread, start, end, 'read', [], value);
const register = {
  initial: () => 0,
  step: (state, { op, args }) => (op === 'write' ? { state: args[0] } : { state, result: state }),
};
const holds = (history, model = register) => checkHistory(history, model).linearizable;

test('a call that never returned takes effect later, or never, but not twice or before it began', () => {
  const pending = write(0, 2, Infinity, 1);
  expect(holds([pending, read(1, 3, 4, 0)])).toBe(true);
  expect(holds([pending, read(1, 3, 4, 0), read(1, 5, 6, 1)])).toBe(true);
  expect(holds([pending, read(1, 3, 4, 1), read(1, 5, 6, 0)])).toBe(false);
  expect(holds([pending, read(1, 0, 1, 1)])).toBe(false);
});

test('a model may allow several outcomes, errors among them', () => {
  const model = {
    ...register,
    step: (state, call) => [register.step(state, call), { state, throws: 'ERR_OUT_OF_MEMORY' }],
  };
  const failed = (code) => call(0, 0, 1, 'write', [1], undefined, code);
  expect(holds([failed('ERR_OUT_OF_MEMORY'), read(0, 2, 3, 0)], model)).toBe(true);
  expect(holds([failed('ERR_OUT_OF_MEMORY'), read(0, 2, 3, 1)], model)).toBe(false);
  expect(holds([failed('TypeError')], model)).toBe(false);
});

test('a model may relax a result while other calls overlap', () => {
  const model = {
    ...register,
    step: (state, call, overlapping) =>
      call.op === 'read' && overlapping().length > 0 ? { state, accepts: (n) => n >= 0 } : register.step(state, call),
  };
  expect(holds([write(0, 0, 2, 1), read(1, 1, 3, 7)], model)).toBe(true);
  expect(holds([write(0, 0, 2, 1), read(1, 1, 3, -1)], model)).toBe(false);
  expect(holds([write(0, 0, 1, 1), read(1, 2, 3, 7)], model)).toBe(false);
});

test('one call without a key keeps the history whole', () => {
  const history = [write(0, 0, 1, 1), read(1, 2, 3, 0)];
  expect(holds(history, { ...register, partition: ({ thread }) => thread })).toBe(true);
  expect(holds(history, { ...register, partition: ({ thread }) => thread || undefined })).toBe(false);
});

test('values that differ have different canonical text', () => {
  const values = [0, -0, '0', 0n, null, undefined, [0], [[0]], { 0: 0 }, new Set([0]), Int8Array.of(0), new Date(0)];
  expect(new Set(values.map(canonical)).size).toBe(values.length);
  expect(canonical({ a: 1, b: 2 })).toBe(canonical({ b: 2, a: 1 }));
});

test('the search agrees with trying every order', () => {
  const byForce = (left, state) =>
    left.every(({ end }) => end === Infinity) ||
    left.some((next) => {
      const outcome = register.step(state, next);
      if (left.some(({ end }) => end < next.start) || (next.end !== Infinity && outcome.result !== next.result))
        return false;
      return byForce(
        left.filter((other) => other !== next),
        outcome.state,
      );
    });
  const calls = fc.array(fc.tuple(fc.constantFrom(read, write), fc.nat(2), fc.option(fc.nat(4), { nil: Infinity })), {
    maxLength: 7,
  });
  const property = fc.property(calls, (drawn) => {
    const history = drawn.map(([make, value, length], i) => make(i, i, i + length + (i + 1) / 10, value));
    expect(holds(history)).toBe(byForce(history, 0));
  });
  fc.assert(property, { seed: testSeed(), numRuns: 2000 });
});

test('a failure is a table of threads and calls', () => {
  const verdict = checkHistory([write(0, 0, 5, 1), read(1, 1, 2, 1), read(1, 3, 4, 0)], register);
  expect(formatDeadEnd(verdict).split('\n')).toEqual([
    "No order explains thread 1's read() → 0.",
    'The longest legal order has 2 of 3 calls and ends in 1.',
    '',
    'thread 0      | thread 1',
    'write(1) …    |',
    '              | read() → 1',
    '              | read() → 0',
    '… → undefined |',
  ]);
});

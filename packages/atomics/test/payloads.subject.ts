import { AtomicReference } from '@latchless/atomics';
import { codecs } from '@latchless/core';

const pair = codecs.struct({ count: codecs.int32, half: codecs.float64, odd: codecs.boolean });

/** For each kind of payload, its codec and the value that stands for a number. Every part of it tells the number. */
const KINDS = {
  struct: [pair, (n) => ({ count: n, half: n / 2, odd: n % 2 === 1 })],
  narrow: [codecs.string, (n) => String(n).repeat(50)],
  wide: [codecs.string, (n) => `ж${n}`.repeat(25)],
  bytes: [codecs.bytes, (n) => new Uint8Array(170).fill(n)],
  object: [codecs.structured(), (n) => ({ text: `number ${n}`, view: Float64Array.of(n) })],
};

const make = (kind, n) => (n === null ? null : KINDS[kind][1](n));
const numberOf = (kind, value) =>
  [null, 0, 1, 2, 3, 4, 5, 6].find((n) => JSON.stringify(make(kind, n)) === JSON.stringify(value));
const next = (n) => (n === 5 ? null : (n ?? 0) + 1);

/** A reference that counts, and is `null` after 5. */
export default {
  create: (kind) => new AtomicReference(make(kind, 0), { value: KINDS[kind][0], maxBytes: 65_536 }).handle,
  attach: (handle, { options: kind }) => ({ kind, reference: AtomicReference.attach(handle) }),
  operations: {
    get: ({ kind, reference }) => numberOf(kind, reference.get()),
    set: ({ kind, reference }, n) => reference.set(make(kind, n)),
    step: ({ kind, reference }) =>
      numberOf(
        kind,
        reference.updateAndGet((old) => make(kind, next(numberOf(kind, old)))),
      ),
  },
  model: {
    initial: () => 0,
    step(state, { op, args: [n] }) {
      if (op === 'set') return { state: n };
      return op === 'get' ? { state, result: state } : { state: next(state), result: next(state) };
    },
  },
  churn: ({ kind, reference }) => reference.set(make(kind, 1)),
};

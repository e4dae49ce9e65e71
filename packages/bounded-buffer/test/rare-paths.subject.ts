import { codecs } from '@latchless/core';
import { emptyRegion, fillRegion } from '../../../test/support/regions.ts';
import { BoundedBuffer, SpscBuffer } from '../src/index.ts';
import { bounded as boundedBase, spsc as spscBase } from './buffer.subject.ts';

const CODECS = {
  ...codecs,
  structured: codecs.structured(),
  record: codecs.struct({ id: codecs.int32, done: codecs.boolean, weight: codecs.nullable(codecs.float64) }),
};

/** The buffers' subjects with any codec and region, and with calls that must be refused. */
function extend(base, Class) {
  const operations = {
    ...base.operations,
    fill: ({ queue }) => fillRegion(queue.region),
    empty: ({ queue }) => emptyRegion(queue.region),
    stats({ buffer }) {
      const { usedBytes, committedBytes, maxBytes } = buffer.stats();
      return usedBytes <= committedBytes && committedBytes <= maxBytes;
    },
    /** `['fails', code, ...call]` must throw and have no effect. */
    fails: (target, _code, op, ...args) => operations[op](target, ...args),
  };
  const step = (state, call, overlapping) => {
    if (call.op === 'fails') return { state, throws: call.args[0] };
    if (call.op === 'stats') return { state, result: true };
    return call.op === 'fill' || call.op === 'empty' ? { state } : base.model.step(state, call, overlapping);
  };
  return {
    create: ({ capacity, codec, maxBytes = 65_536 }) => new Class({ capacity, value: CODECS[codec], maxBytes }).handle,
    attach: base.attach,
    operations,
    model: { ...base.model, step },
  };
}

export const bounded = extend(boundedBase, BoundedBuffer);
export const spsc = extend(spscBase, SpscBuffer);

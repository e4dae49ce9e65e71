import { openHandle } from '@latchless/core';
import { LazyList } from '../src/index.ts';
import { HEAD } from '../src/node.ts';
import { lock, unlock } from '../src/node-lock.ts';

/** The lock of a list's head, by itself. It has so few steps that deep schedules are cheap. */
export default {
  create: () => new LazyList({ maxBytes: 65_536 }).handle,
  attach: (handle) => ({ shield: { memory: openHandle('LazyList', handle).memory }, locks: 0 }),
  operations: {
    lock: (window) => lock(window, HEAD),
    unlock: (window) => unlock(window, HEAD),
  },
  model: {
    initial: () => false,
    step: (held, { op }) => (op === 'lock' && held ? [] : { state: op === 'lock' }),
  },
};

import type { Subject } from '@latchless/checker';
import { codecs, openHandle, Region } from '@latchless/core';
import { TreiberStack } from '../src/index.ts';
import { Stack } from '../src/stack.ts';

const subject: Subject = {
  // From 16 MiB, threads keep their hazard records from call to call.
  create: (options) => new TreiberStack({ value: codecs.string, maxBytes: options?.pinned ? 2 ** 24 : 65_536 }).handle,
  attach: (handle) => TreiberStack.attach(handle),
  operations: {
    push: (stack, item) => stack.push(item),
    pop: (stack) => stack.pop(),
    peek: (stack) => stack.peek(),
    size: (stack) => stack.size,
    isEmpty: (stack) => stack.isEmpty,
    drain: (stack) => stack.drain(),
    look: (stack) => new Stack(openHandle('TreiberStack', stack.handle).memory).look(3).encodedValues,
  },
  model: {
    initial: () => [],
    step(state, { op, args }) {
      if (op === 'push') return { state: [args[0], ...state] };
      if (op === 'pop') return { state: state.slice(1), result: state[0] };
      if (op === 'drain') return { state: [], result: state };
      if (op === 'look') {
        return { state, accepts: (seen) => seen[0] === state[0] && seen.every((item, i) => item === state[i]) };
      }
      return { state, result: { peek: state[0], size: state.length, isEmpty: state.length === 0 }[op] };
    },
  },
  invariant(stack, { stopped, recovered, liveBlocks, options }) {
    stack.stats();
    // Hazard records, of 48 words, stay for good.
    const nodes = liveBlocks().filter(({ words }) => words !== 48).length;
    if ((recovered || (stopped === undefined && !options?.pinned)) && nodes !== stack.size)
      throw new Error(`${nodes} nodes hold ${stack.size} items`);
  },
  recover: ({ handle }, owner) => new Region(openHandle(handle.latchless, handle).memory).recover(owner),
  churn(stack) {
    stack.push('an item');
    stack.pop();
  },
};
export default subject;

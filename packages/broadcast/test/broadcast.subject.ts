import type { Subject } from '@latchless/checker';
import { codecs } from '@latchless/core';
import { regionOf } from '../../../test/support/regions.ts';
import { Broadcast } from '../src/index.ts';

/** Every message so far, and each thread's subscription. */
const model = {
  initial: ({ capacity }) => ({ capacity, log: [], closed: false, readers: {} }),
  step(state, { op, args: [arg], thread }, overlapping) {
    const { capacity, log, closed, readers } = state;
    const oldest = Math.max(0, log.length - capacity);
    const at = (position, skip) => ({ ...state, readers: { ...readers, [thread]: { position, skip } } });
    switch (op) {
      case 'publish':
        return closed ? { state, throws: 'ERR_CLOSED' } : { state: { ...state, log: [...log, arg] } };
      case 'publishHuge':
        return { state, throws: closed ? 'ERR_CLOSED' : 'ERR_OUT_OF_MEMORY' };
      case 'close':
        return { state: { ...state, closed: true } };
      case 'closed':
        return { state, result: closed };
      case 'latest':
        return { state, result: log.at(-1) };
      case 'kept': {
        const kept = log.slice(oldest);
        const isPart = (seen) => seen.every((message) => log.includes(message));
        return overlapping().length > 0 ? { state, accepts: isPart } : { state, result: kept };
      }
      case 'subscribe':
        return { state: at(Math.max(oldest, log.length - (arg?.replay ?? 0)), arg?.skip ?? false) };
    }
    if (readers[thread] === undefined) return { state, result: 'unsubscribed' };
    const { position, skip } = readers[thread];
    if (position < oldest && !skip) return { state: at(oldest, skip), result: { missed: oldest - position } };
    const next = Math.max(position, oldest);
    if (next < log.length) return { state: at(next + 1, skip), result: log[next] };
    if (op === 'poll') return { state };
    return closed ? { state, throws: 'ERR_CLOSED' } : [];
  },
};

const reading = (method) => (target) => {
  try {
    return target.subscription ? target.subscription[method]() : 'unsubscribed';
  } catch (error) {
    if (error?.code === 'ERR_LAGGED') return { missed: error.missed };
    throw error;
  }
};

const subject: Subject = {
  // From 16 MiB, threads keep their hazard records from call to call.
  create: ({ capacity, pinned }) =>
    new Broadcast({ capacity, value: codecs.string, maxBytes: pinned ? 2 ** 24 : 8192 }).handle,
  attach: (handle) => ({ broadcast: Broadcast.attach(handle), subscription: undefined }),
  operations: {
    publish: ({ broadcast }, message) => broadcast.publish(message),
    publishHuge: ({ broadcast }) => broadcast.publish('x'.repeat(10_000)),
    close: ({ broadcast }) => broadcast.close(),
    closed: ({ broadcast }) => broadcast.closed,
    latest: ({ broadcast }) => broadcast.latest,
    kept: ({ broadcast }) => broadcast.toJSON(),
    subscribe(target, options) {
      target.subscription = target.broadcast.subscribe(options);
    },
    poll: reading('poll'),
    take: reading('take'),
  },
  model,
  invariant({ broadcast }, { stopped, recovered, liveBlocks, options }) {
    const kept = broadcast.toJSON().length;
    broadcast.stats();
    // Hazard records, of 48 words, stay for good. So does the block of slots.
    const messages = liveBlocks().filter(({ words }) => words !== 48).length - 1;
    if ((recovered || (stopped === undefined && !options.pinned)) && messages !== kept)
      throw new Error(`${messages} blocks hold ${kept} messages`);
  },
  recover: ({ broadcast }, owner) => regionOf(broadcast.handle).recover(owner),
  churn({ broadcast }) {
    if (!broadcast.closed) broadcast.publish('a message');
    broadcast.subscribe({ replay: 1 }).poll();
  },
};
export default subject;

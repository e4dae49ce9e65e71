import type { Subject } from '@latchless/checker';
import { codecs } from '@latchless/core';
import { BoundedBuffer, SpscBuffer } from '../src/index.ts';
import { attach, openSegments } from '../src/open.ts';
import { openSpsc } from '../src/spsc-buffer.ts';

const upTo = (most) => Array.from({ length: most }, (_, i) => i + 1);

const model = {
  initial: ({ capacity }) => ({ capacity, items: [], closed: false }),
  step(state, { op, args: [arg, options] }, overlapping) {
    const { capacity, items, closed } = state;
    const room = closed ? 0 : capacity - items.length;
    const add = (more, result) => ({ state: { ...state, items: [...items, ...more] }, result });
    const remove = (count, result) => ({ state: { ...state, items: items.slice(count) }, result });
    const blocked = (given) => {
      if (closed) return { state, throws: 'ERR_CLOSED' };
      return given?.timeout === undefined ? [] : { state, throws: 'ERR_TIMEOUT' };
    };
    switch (op) {
      case 'offer':
      case 'offerElsewhere':
        return room > 0 ? add([arg], true) : { state, result: false };
      case 'put':
        return room > 0 ? add([arg], undefined) : blocked(options);
      case 'offerAll':
      case 'offerTyped': {
        const most = Math.min(room, arg.length);
        // Room that appears during the call may be missed.
        const counts = most > 0 && overlapping().length > 0 ? upTo(most) : [most];
        return counts.map((count) => add(arg.slice(0, count), count));
      }
      case 'poll':
      case 'pollElsewhere':
        return remove(1, items[0]);
      case 'take':
        return items.length > 0 ? remove(1, items[0]) : blocked(arg);
      case 'pollBatch':
      case 'pollTyped':
        if (items.length === 0) return { state, result: [] };
        return upTo(Math.min(arg, items.length)).map((count) => remove(count, items.slice(0, count)));
      case 'drain':
        return remove(items.length, items);
      case 'peek':
        return { state, result: items[0] };
      case 'oldest':
        return {
          state,
          accepts: (seen) => seen.length > 0 === items.length > 0 && seen[0] === items[0] && seen.length <= arg,
        };
      case 'size':
        return { state, accepts: (n) => n === items.length || (overlapping().length > 0 && n >= 0 && n <= capacity) };
      case 'close':
        return { state: { ...state, closed: true } };
      case 'pinTail':
      case 'unpin':
      case 'recycle':
        return { state };
      case 'closed':
        return { state, result: closed };
      default:
        throw new Error(`No model of ${op}`);
    }
  },
};

const arrayOf = ({ codec }) => (codec === 'float64' ? Float64Array : Int32Array);
const sample = ({ codec }) => (codec === 'string' ? 'an item' : 7);

function unpin(queue) {
  for (const end of [queue.head, queue.tail]) end.shield?.release();
}

function subjectOf(Class, open): Subject {
  /** One call through an instance of its own. */
  function elsewhere({ handle }, call) {
    const { queue } = attach(handle.latchless, handle, undefined, open);
    const result = call(queue);
    unpin(queue);
    return result;
  }

  return {
    create: ({ capacity, codec, maxBytes = 65_536 }) => new Class({ capacity, value: codecs[codec], maxBytes }).handle,
    attach(handle, { options }) {
      const opened = attach(handle.latchless, handle, undefined, open);
      return { buffer: new Class(opened), queue: opened.queue, options };
    },
    operations: {
      offer: ({ buffer }, item) => buffer.offer(item),
      offerElsewhere: ({ buffer }, item) => elsewhere(buffer, (other) => other.offer(item)),
      pollElsewhere: ({ buffer }) => elsewhere(buffer, (other) => other.poll()),
      put: ({ buffer }, item, options) => buffer.put(item, options),
      offerAll: ({ buffer }, items) => buffer.offerAll(items),
      offerTyped: ({ buffer, options }, items) => buffer.offerAll(arrayOf(options).from(items)),
      poll: ({ buffer }) => buffer.poll(),
      take: ({ buffer }, options) => buffer.take(options),
      // `drain` and `drainInto` repeat this step, so only at rest are they one step themselves.
      pollBatch({ queue }, max) {
        const run = [];
        queue.pollBatch(run, 0, max);
        return run;
      },
      pollTyped({ queue, options }, max) {
        const run = new (arrayOf(options))(max);
        return [...run.subarray(0, queue.pollBatch(run, 0, max))];
      },
      drain: ({ buffer }) => buffer.drain(),
      peek: ({ buffer }) => buffer.peek(),
      oldest: ({ queue }, max) => queue.oldest(max),
      size: ({ buffer }) => buffer.size,
      /** Passes items through an empty buffer until a new first segment lies where this instance remembers a spent one. */
      recycle({ buffer, queue }) {
        const lap = (other) => other.offer(0) && other.poll() === 0 && other.head.segment;
        for (;;) {
          while (lap(queue) && queue.head.index < 3);
          unpin(queue);
          for (let i = 0; i < 60; i++) if (elsewhere(buffer, lap) === queue.head.segment) return;
        }
      },
      /** Leaves the instance as an earlier offer would have: its next offers take the fast path. */
      pinTail({ queue }) {
        queue.shielded(queue.tail, () => {
          queue.tail.seek();
          queue.tail.howManyFit(1);
        });
      },
      unpin: ({ queue }) => unpin(queue),
      close: ({ buffer }) => buffer.close(),
      closed: ({ buffer }) => buffer.closed,
    },
    model,
    invariant({ buffer, options }, { history, stopped, recovered, liveBlocks }) {
      buffer.drain();
      let accepted = 0;
      while (accepted <= buffer.capacity && buffer.offer(sample(options))) accepted++;
      if (accepted !== (buffer.closed ? 0 : buffer.capacity)) throw new Error(`It now holds ${accepted} items`);
      buffer.drain();
      buffer.poll();
      buffer.stats();
      // Hazard records, of 48 words, stay for good. So does the last segment, and threads may have pinned some.
      const pinned =
        options.codec === 'int32' && !recovered ? 4 * (1 + Math.max(...history.map(({ thread }) => thread))) : 0;
      const blocks = liveBlocks().filter(({ words }) => words !== 48);
      if ((stopped === undefined || recovered) && blocks.length > 1 + pinned)
        throw new Error(`${blocks.length - 1} blocks have leaked`);
    },
    recover: ({ queue }, owner) => queue.region.recover(owner),
    churn({ buffer, options }) {
      buffer.offer(sample(options));
      buffer.poll();
    },
  };
}

export const bounded = subjectOf(BoundedBuffer, openSegments);
export const spsc = subjectOf(SpscBuffer, openSpsc);

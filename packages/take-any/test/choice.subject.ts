import { BoundedBuffer, SpscBuffer } from '@latchless/bounded-buffer';
import { Broadcast } from '@latchless/broadcast';
import type { Subject } from '@latchless/checker';
import { codecs } from '@latchless/core';
import { SOURCE } from '@latchless/core/waiting';
import { Choice } from '../src/choice.ts';

const settings = { capacity: 4, value: codecs.int32, maxBytes: 8192 };

/** The choice that `takeAnyAsync` repeats, among a buffer of each kind and a subscription. */
const subject: Subject = {
  create: () => [new BoundedBuffer(settings), new SpscBuffer(settings), new Broadcast(settings)].map((s) => s.handle),
  attach: ([bounded, spsc, broadcast]) => ({
    ends: [BoundedBuffer.attach(bounded), SpscBuffer.attach(spsc), Broadcast.attach(broadcast)],
    choice: undefined,
  }),
  operations: {
    add: ({ ends }, index, item) => void (index === 2 ? ends[2].publish(item) : ends[index].offer(item)),
    close: ({ ends }, index) => ends[index].close(),
    poll: ({ ends }, index) => ends[index].poll(),
    choose(target) {
      const [bounded, spsc, broadcast] = target.ends;
      target.choice ??= new Choice([bounded, spsc, broadcast.subscribe({ replay: 4 })].map((end) => end[SOURCE]()));
      const chosen = target.choice.poll();
      return chosen && [chosen.index, chosen.decode()];
    },
  },
  model: {
    initial: () => ({ lists: [[], [], []], open: [true, true, true] }),
    step(state, { op, args: [index, item] }, overlapping) {
      const { lists, open } = state;
      const less = (at) => ({ open, lists: lists.with(at, lists[at].slice(1)) });
      if (op === 'add') return { state: { open, lists: lists.with(index, [...lists[index], item]) } };
      if (op === 'close') return { state: { lists, open: open.with(index, false) } };
      if (op === 'poll') return { state: less(index), result: lists[index][0] };
      const first = lists.findIndex((list) => list.length > 0);
      if (first < 0) return { state, result: open.includes(true) ? undefined : null };
      const taken = { state: less(first), result: [first, lists[first][0]] };
      // The sources are seen one after another, so one that a rival empties can hide what came meanwhile. A waiter's
      // word then wakes it for that.
      return overlapping().some((call) => call.op === 'poll') ? [taken, { state }] : taken;
    },
  },
};
export default subject;

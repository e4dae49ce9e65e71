/* The words that threads raise or lower by a loop of CASes. Each must behave as a register that keeps its maximum. */
import type { Subject } from '@latchless/checker';
import { openHandle } from '@latchless/core';
import { Alarm } from '../src/alarm.ts';
import { Deadlines, timeIn } from '../src/deadlines.ts';
import { WorkQueue } from '../src/index.ts';
import { CLOCK, JOIN_LEVEL } from '../src/layout.ts';
import { Signals } from '../src/signals.ts';
import { UntakenPart } from '../src/untaken-part.ts';

const maximum = (raise, read): Subject => ({
  create: () => new WorkQueue({ maxBytes: 4096 }).handle,
  attach: (handle) => openHandle('WorkQueue', handle).memory,
  operations: { raise, read },
  model: {
    initial: () => 0,
    step: (state, { op, args }) => (op === 'raise' ? { state: Math.max(state, args[0]) } : { state, result: state }),
  },
});

export const clock = maximum(
  (memory, time) => new Deadlines(memory, 1).raiseClock(time),
  (memory) => Number(memory.load64(CLOCK)),
);

/** Counts back from 10, since the alarm keeps the earliest time. */
export const alarm = maximum(
  (memory, level) => new Alarm(memory).set(10 - level),
  (memory) => 10 - timeIn(new Alarm(memory).read()),
);

export const joinLevel = maximum(
  (memory, level) => new Signals(memory, new UntakenPart(memory), undefined).listenFor(level),
  (memory) => memory.load(JOIN_LEVEL),
);

/* The emergency reserve by itself, so that its races can be checked with more preemptions. */
import type { Subject } from '@latchless/checker';
import { openHandle, Region } from '@latchless/core';
import { Allocator } from '../src/allocator.ts';
import { Layout } from '../src/layout.ts';
import map, { requireFullReserve } from './map.subject.ts';

function shielded({ region }, action) {
  const shield = region.enter();
  try {
    action(shield);
  } finally {
    shield.exit();
  }
}

const subject: Subject = {
  create: () => map.create({}),
  attach(handle) {
    const region = new Region(openHandle(handle.latchless, handle).memory);
    return { handle, region, allocator: new Allocator(region, new Layout(region.memory, 1)) };
  },
  operations: {
    refill: (target) => shielded(target, (shield) => target.allocator.beginAttempt(shield, true, false)),
    release: (target) => shielded(target, (shield) => target.allocator.releaseReserveBlock(shield)),
  },
  model: { initial: () => 0, step: (state) => ({ state }) },
  invariant: ({ handle }) => requireFullReserve(handle),
};
export default subject;

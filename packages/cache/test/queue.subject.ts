import { deepEqual } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { createGrowable, openHandle, Region, ROOT } from '@latchless/core';
import { HashQueue } from '../src/policy/queue.ts';

function open({ memory }) {
  const region = new Region(memory);
  const queue = new HashQueue(region, ROOT);
  const run = (work) => {
    const shield = region.enter();
    try {
      return work(shield);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  };
  return { region, queue, run };
}

/** An eviction queue by itself. The cache takes a queue's answers as hints, and so would hide its faults. */
const subject: Subject = {
  create() {
    const attachment = createGrowable('HashQueue', 65_536, undefined);
    const { queue, run } = open(attachment);
    run((shield) => queue.initialize(shield));
    return attachment.handle;
  },
  attach: (handle) => open(openHandle('HashQueue', handle)),
  operations: {
    push: ({ queue, run }, hash) => run((shield) => queue.push(shield, hash)),
    pop: ({ queue, run }) => run((shield) => queue.pop(shield)),
  },
  model: {
    initial: () => [],
    step: (hashes, { op, args }) =>
      op === 'push'
        ? { state: [...hashes, args[0]], result: true }
        : { state: hashes.slice(1), result: hashes[0] ?? 0 },
  },
  invariant({ region, queue, run }, { liveBlocks }) {
    run((shield) => queue.push(shield, 99));
    while (run((shield) => queue.pop(shield)) !== 0);
    region.stats();
    deepEqual(liveBlocks().length, 1, 'an empty queue has one segment');
  },
};

export default subject;

/* A fence beside a thread that has prepared to forget a queue's only key, and stops as soon as it has committed that. */
import type { Subject } from '@latchless/checker';
import { blockOf, NIL, openHandle, Region } from '@latchless/core';
import { WorkQueue } from '../src/index.ts';
import { KEYS, OPERATION } from '../src/layout.ts';
import { FORGET } from '../src/operation-word.ts';
import { assemble } from '../src/parts.ts';

const subject: Subject = {
  create() {
    const queue = new WorkQueue({ maxBytes: 4096 });
    queue.addOnce('k');
    const { memory } = openHandle('WorkQueue', queue.handle);
    return { handle: queue.handle, version: memory.load(OPERATION), operation: memory.load(KEYS) | FORGET };
  },
  attach: ({ handle, ...prepared }) => ({ ...prepared, handle, memory: openHandle('WorkQueue', handle).memory }),
  operations: {
    commit: ({ memory, version, operation }) => memory.cas(OPERATION, version, operation),
    /** Says whether the key has gone. */
    fence({ memory, handle }) {
      const region = new Region(memory);
      const shield = region.enter();
      try {
        assemble(region, handle.details, () => false).schedule.operations.fence(shield);
        return blockOf(memory.load(KEYS)) === NIL;
      } finally {
        shield.inUse = false;
        shield.exit();
      }
    },
  },
  model: {
    initial: () => 'nothing',
    step: (first, { op }) => {
      const state = first === 'nothing' ? op : first;
      return { state, result: state === 'commit' };
    },
  },
};
export default subject;

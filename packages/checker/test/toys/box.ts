import { equal } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { type Address, BODY, blockOf, createGrowable, openHandle, Region, ROOT } from '@latchless/core';

function set(region: Region, value: number) {
  const { memory } = region;
  const shield = region.enter();
  try {
    const block = shield.allocate(1);
    memory.write(block + BODY, value);
    shield.disown();
    const old = memory.exchange(ROOT, block) as Address;
    if (old) shield.retire(old);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

/** As `set`, with nothing in hand that the journal does not know of. */
function publish(region: Region, value: number) {
  const { memory } = region;
  const shield = region.enter();
  try {
    const block = shield.allocate(1);
    memory.write(block + BODY, value);
    for (let seen = memory.load(ROOT); !shield.publish(ROOT, seen, block, seen); ) seen = memory.load(ROOT);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

function get(region: Region) {
  const shield = region.enter();
  try {
    const block = blockOf(shield.protect(1, ROOT));
    return block ? region.memory.read(block + BODY) : 0;
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

/** A register whose value lies in a block of core's allocator. */
const box: Subject<unknown, Region, number> = {
  create: () => createGrowable('Box', 65_536, undefined).handle,
  attach: (handle) => new Region(openHandle('Box', handle).memory),
  operations: { set, publish, get },
  model: {
    initial: () => 0,
    step: (state, { op, args }) => (op === 'get' ? { state, result: state } : { state: args[0] }),
  },
  invariant(region, { stopped, recovered, liveBlocks }) {
    region.stats();
    const values = liveBlocks().filter(({ words }) => words === 4);
    if (stopped === undefined || recovered)
      equal(values.length, region.memory.load(ROOT) ? 1 : 0, 'a block has leaked');
  },
  recover: (region, owner) => region.recover(owner),
  churn: (region) => set(region, 9),
};

export default box;

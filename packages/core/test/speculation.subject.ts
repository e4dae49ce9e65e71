import { type Address, BODY, createGrowable, openHandle, Region, ROOT } from '../src/index.ts';

function shielded(region, operation) {
  const shield = region.enter();
  try {
    return operation(shield, region.memory);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

const set = (region, value) =>
  shielded(region, (shield, memory) => {
    const block = shield.allocate(1);
    memory.write(block + BODY, value);
    for (let seen = memory.load(ROOT); !shield.publish(ROOT, seen, block, seen); ) seen = memory.load(ROOT);
  });

/** Reads the value twice: speculatively, and then under the hazard that `confirm` has set. */
const get = (region, hazard) =>
  shielded(region, (shield, memory) => {
    for (;;) {
      shield.speculate(hazard);
      const block = memory.load(ROOT) as Address;
      const value = memory.read(block + BODY);
      if (!shield.confirm(hazard, block)) continue;
      // A further step, before which the block may be retired.
      memory.load(ROOT);
      return [value, memory.read(block + BODY)];
    }
  });

/** As `get`, but it needs the block no longer once it has confirmed. */
const glance = (region, hazard) =>
  shielded(region, (shield, memory) => {
    for (;;) {
      shield.speculate(hazard);
      const value = memory.read(memory.load(ROOT) + BODY);
      if (shield.confirm(hazard, 0)) return [value, value];
    }
  });

/** A register whose value lies in a block. The set-up must set it. */
export default {
  create: () => createGrowable('Box', 65_536, undefined).handle,
  attach: (handle) => new Region(openHandle('Box', handle).memory),
  operations: { set, get, glance },
  model: {
    initial: () => 0,
    step: (state, { op, args }) => (op === 'set' ? { state: args[0] } : { state, result: [state, state] }),
  },
  recover: (region, owner) => region.recover(owner),
  churn: (region) => set(region, 9),
};

import { openHandle, Region } from '@latchless/core';
import { LazyList, LockFreeList, OptimisticList } from '../src/index.ts';

const classes = { OptimisticList, LazyList, LockFreeList };
const ascending = (keys) => keys.every((key, i) => i === 0 || keys[i - 1] < key);

/** Weak consistency: in order, and exact about every key that no concurrent call was writing. */
function iteration(members, overlapping) {
  const unsure = overlapping.filter(({ op }) => op === 'add' || op === 'delete').map(({ args }) => args[0]);
  const certain = (keys) => keys.filter((key) => !unsure.includes(key)).join();
  return (seen) => ascending(seen) && certain(seen) === certain(members);
}

export default {
  create: ({ kind }) => new classes[kind]({ maxBytes: 65_536 }).handle,
  attach: (handle, { options }) => classes[options.kind].attach(handle),
  operations: {
    add: (list, key) => list.add(key),
    delete: (list, key) => list.delete(key),
    has: (list, key) => list.has(key),
    all: (list) => [...list],
  },
  model: {
    initial: () => [],
    step(members, { op, args: [key] }, overlapping) {
      const present = members.includes(key);
      if (op === 'all') return { state: members, accepts: iteration(members, overlapping()) };
      if (op === 'has') return { state: members, result: present };
      if (op === 'delete') return { state: members.filter((other) => other !== key), result: present };
      return { state: present ? members : [...members, key].sort(), result: !present };
    },
    partition: ({ args }) => args[0],
  },
  invariant(list, { stopped, recovered, liveBlocks }) {
    if (stopped !== undefined && !recovered) return;
    // A walk unlinks what an interrupted delete has only marked. A delete that has returned must need no such help.
    if (recovered) Array.from(list);
    list.stats();
    // Longer blocks are hazard records.
    const nodes = liveBlocks().filter(({ words }) => words <= 8).length;
    const members = [...list].length;
    if (nodes !== members || list.size !== members)
      throw new Error(`${members} members, ${nodes} nodes, size ${list.size}`);
  },
  recover: ({ handle }, owner) => new Region(openHandle(handle.latchless, handle).memory).recover(owner),
  churn(list) {
    list.add(9);
    list.delete(9);
  },
};

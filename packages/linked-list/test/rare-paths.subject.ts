import { writeEncoded } from '@latchless/core';
import { emptyRegion, fillRegion, regionOf } from '../../../test/support/regions.ts';
import { LazyList, LockFreeList, OptimisticList } from '../src/index.ts';
import { KEY, NEXT } from '../src/node.ts';
import base from './list.subject.ts';

const classes = { OptimisticList, LazyList, LockFreeList };

/** Reuses the node that was freed last for words that look like a node, as the text of a long key might. */
function scribble(list, where) {
  const shield = regionOf(list.handle).enter();
  try {
    const block = shield.allocate(KEY + 1);
    shield.memory.write(block + NEXT, { circle: block, above: 2 ** 29, below: -8 }[where]);
    writeEncoded(shield.memory, block + KEY, 0);
    shield.disown();
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

/** The lists' subject in a region that can be filled, and with keys of any type. */
export default {
  create: ({ kind, from = [] }) => classes[kind].from(from, { maxBytes: 4096 }).handle,
  attach: base.attach,
  recover: base.recover,
  operations: {
    ...base.operations,
    scribble,
    size: (list) => list.size,
    fill: (list) => fillRegion(regionOf(list.handle)),
    empty: (list) => emptyRegion(regionOf(list.handle)),
    addIfRoom: (list, key) => list.add(key),
    /** Gives the members if there was no room. */
    addOrList(list, key) {
      try {
        return list.add(key);
      } catch {
        return [...list];
      }
    },
    addInVain: (list, key) => list.add(key),
  },
  model: {
    initial: ({ from = [] }) => from,
    step(members, call, overlapping) {
      if (call.op === 'addIfRoom') {
        return [{ state: members, throws: 'ERR_OUT_OF_MEMORY' }, base.model.step(members, { ...call, op: 'add' })];
      }
      if (call.op === 'addOrList') {
        const isFull = members.length >= call.args[1];
        return isFull ? { state: members, result: members } : base.model.step(members, { ...call, op: 'add' });
      }
      if (call.op === 'addInVain') return { state: members, throws: call.args[1] };
      if (call.op === 'size')
        return { state: members, accepts: (size) => Math.abs(size - members.length) <= overlapping().length };
      return call.op in base.operations ? base.model.step(members, call, overlapping) : { state: members };
    },
  },
};

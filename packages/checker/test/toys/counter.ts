import type { Subject } from '@latchless/checker';
import { Memory } from '@latchless/core';

const COUNT = 4;
const LOCK = 5;
const OTHER = 6;
let calls = 0;

function lock(memory: Memory) {
  while (!memory.cas(LOCK, 0, 1)) memory.wait(LOCK, 1, 50);
}

function unlock(memory: Memory) {
  memory.store(LOCK, 0);
  memory.notify(LOCK);
}

function plainIncrement(memory: Memory) {
  const old = memory.read(COUNT);
  memory.write(COUNT, old + 1);
  return old;
}

/** A counter, with right and wrong ways to increment it. Each gives the old value. */
const counter: Subject<SharedArrayBuffer, Memory, number> = {
  create: () => new SharedArrayBuffer(64),
  attach: (buffer) => new Memory(buffer),
  operations: {
    get: (memory) => memory.load(COUNT),
    add: (memory) => memory.add(COUNT, 1),
    wide: (memory) => Number(memory.add64(COUNT, 1n)),
    plain: plainIncrement,
    cas(memory) {
      for (;;) {
        const old = memory.load(COUNT);
        if (memory.cas(COUNT, old, old + 1)) return old;
      }
    },
    loadThenStore(memory) {
      const old = memory.load(COUNT);
      memory.store(COUNT, old + 1);
      return old;
    },
    locked(memory) {
      lock(memory);
      try {
        return plainIncrement(memory);
      } finally {
        unlock(memory);
      }
    },
    lockedAtomic(memory) {
      lock(memory);
      try {
        return memory.add(COUNT, 1);
      } finally {
        unlock(memory);
      }
    },
    spinLocked(memory) {
      while (!memory.cas(LOCK, 0, 1));
      const old = memory.add(COUNT, 1);
      memory.store(LOCK, 0);
      return old;
    },
    breakLock: unlock,
    remembering(memory) {
      memory.load(OTHER + (calls++ % 7));
      memory.load(OTHER);
      return memory.add(COUNT, 1);
    },
  },
  model: {
    initial: () => 0,
    step(state, { op }) {
      if (op === 'breakLock') return { state };
      return { state: op === 'get' ? state : state + 1, result: state };
    },
  },
};

export default counter;
/** Its recovery breaks the lock, whoever holds it, and is a call that the model refuses for any thread but 0. */
export const recordingCounter = {
  ...counter,
  recover: unlock,
  recordsRecovery: true,
  model: {
    ...counter.model,
    step: (state, call) =>
      call.op !== 'recover' ? counter.model.step(state, call) : call.args[0] === 0 ? { state } : [],
  },
};
export const statefulCounter = { ...counter, stateful: true };

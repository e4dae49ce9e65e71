import type { Subject } from '@latchless/checker';
import { Memory } from '@latchless/core';

type Instruction = [method: string, ...args: unknown[]];

interface Options {
  /** Collects the results of each run. */
  seen?: Set<string>;
  /** Collects who died, with the result of the last call. */
  deaths?: Set<string>;
  /** Collects, by results, which calls preceded which: one bit for each pair. */
  orders?: Map<string, Set<bigint>>;
}

const methods = (memory: Memory) => memory as unknown as Record<string, (...args: unknown[]) => unknown>;

/** Raw accesses to a growable buffer, with a model that accepts any result but no error. */
const words: Subject<SharedArrayBuffer, Memory, null, Options | undefined> = {
  create: () => new SharedArrayBuffer(256, { maxByteLength: 1024 }),
  attach: (buffer) => new Memory(buffer),
  operations: {
    run: (memory, ...instructions: Instruction[]) =>
      instructions.map(([method, ...args]) => methods(memory)[method](...args)),
    /** Runs `then` only if the word is set. */
    when: (memory, at, [method, ...args]: Instruction) => memory.load(at) && methods(memory)[method](...args),
    swallow(memory, [method, ...args]: Instruction) {
      try {
        return methods(memory)[method](...args);
      } catch {
        return 'swallowed';
      }
    },
    /** Runs `last` in a `finally`. */
    guarded(memory, [method, ...args]: Instruction, [last, ...lastArgs]: Instruction) {
      try {
        methods(memory)[method](...args);
      } finally {
        methods(memory)[last](...lastArgs);
      }
    },
    waitFor(memory, at, slice = 50, timeout = Infinity) {
      const deadline = performance.now() + timeout;
      while (memory.load(at) === 0) {
        if (performance.now() >= deadline) return false;
        memory.wait(at, 0, slice);
      }
      return true;
    },
    threadId: () => process.getBuiltinModule('node:worker_threads').threadId,
  },
  model: { initial: () => null, step: (state) => ({ state, accepts: () => true }) },
  /** Appends the owner to the decimal digits of word 9, in two steps. */
  recover: (memory, owner) => memory.store(9, memory.load(9) * 10 + owner),
  invariant(_, { history, options, dead }) {
    options?.deaths?.add(`${dead}: ${history.at(-1)?.result}`);
    const calls = [...history].sort((a, b) => a.thread - b.thread);
    const results = calls.map(({ thread, result, end }) => `${thread}=${end === Infinity ? '?' : result}`);
    const key = results.join(' ');
    options?.seen?.add(key);
    if (!options?.orders) return;
    const pairs = calls.flatMap((a) => calls.map((b) => Number(a.end < b.start)));
    options.orders.set(key, (options.orders.get(key) ?? new Set<bigint>()).add(BigInt(`0b0${pairs.join('')}`)));
  },
};

export default words;

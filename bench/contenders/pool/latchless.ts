import { BoundedBuffer, ConcurrentHashMap, type ConcurrentHashMapHandle, codecs } from 'latchless';
import type { Contender, Player } from '../../harness/types.ts';
import { expectEqual } from '../../harness/verify.ts';
import { type TaskContender, WAVE } from '../../workloads/tasks.ts';
import { taskPool } from './piscina.ts';

/** Each task goes through one buffer and its result comes back through another, both item by item. */
export const bufferedTasks: TaskContender = {
  name: 'BoundedBuffer',
  ours: true,
  open() {
    const inputs = new BoundedBuffer({ capacity: WAVE, value: codecs.int32 });
    const results = new BoundedBuffer({ capacity: WAVE, value: codecs.int32 });
    const pool = taskPool();
    // Piscina hands over the long task from this thread's event loop, which `take` would block.
    const started = pool.run(0).then(() => {
      void pool.run({ inputs: inputs.handle, results: results.handle }, { name: 'serveBuffer' });
      return new Promise(setImmediate);
    });
    return {
      async runAll(count) {
        await started;
        for (let input = 0; input < count; input++) inputs.put(input);
        let sum = 0;
        for (let i = 0; i < count; i++) sum += results.take();
        return sum;
      },
    };
  },
};

const CLONES = 1000;

/** Each call gets a new clone of the handle, as each task would. Cloning is not timed. */
export const attach: Contender<object, Player, ConcurrentHashMapHandle<string, number>> = {
  name: 'attach',
  ours: true,
  create: () => ConcurrentHashMap.from([['key', 0.5]], { key: codecs.string, value: codecs.float64 }).handle,
  open(handle) {
    let map = ConcurrentHashMap.attach(handle);
    let clones: (typeof handle)[] = [];
    return {
      reset() {
        clones = Array.from({ length: CLONES }, () => structuredClone(handle));
      },
      step() {
        for (const clone of clones) map = ConcurrentHashMap.attach(clone);
        return CLONES;
      },
      done: () => true,
      check: () => expectEqual('the value', map.get('key'), 0.5),
    };
  },
};

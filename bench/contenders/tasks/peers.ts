/* piscina and tinypool. Each pool ends with the thread that starts it. */
import { FixedQueue, Piscina } from 'piscina';
import { Tinypool } from 'tinypool';
import { type CallContender, type CallParams, WORKERS } from '../../workloads/calls.ts';

interface Pool {
  run(input: unknown, options: { name: string; transferList?: never }): Promise<unknown>;
}

interface Settings {
  filename: string;
  minThreads: number;
  maxThreads: number;
  concurrentTasksPerWorker: number;
}

const POOLS = {
  piscina: (settings: Settings): Pool => new Piscina({ ...settings, taskQueue: new FixedQueue(), recordTiming: false }),
  tinypool: (settings: Settings): Pool => new Tinypool(settings),
};

type Peer = keyof typeof POOLS;

/** Short tasks are all sent ahead, so that no worker waits out a round trip. Long ones are dealt more evenly by twos. */
function start(peer: Peer, file: string, { task, inFlight }: CallParams): Pool {
  return POOLS[peer]({
    filename: new URL(file, import.meta.url).href,
    minThreads: WORKERS,
    maxThreads: WORKERS,
    concurrentTasksPerWorker: task === 'churn' ? 2 : Math.ceil(inFlight / WORKERS),
  });
}

/** A `run` for each task. */
export function plain(peer: Peer): CallContender {
  return {
    name: peer,
    open(_, params) {
      const pool = start(peer, './calls-worker.js', params);
      const run = (name: string, input: unknown): Promise<unknown> => pool.run(input, { name });
      return {
        run,
        async map(inputs) {
          const results = new Array<number>(inputs.length);
          let next = 0;
          async function lane(): Promise<void> {
            for (let i = next++; i < inputs.length; i = next++) results[i] = (await run('tiny', inputs[i])) as number;
          }
          await Promise.all(Array.from({ length: params.inFlight }, lane));
          return results;
        },
      };
    },
  };
}

/** The caller, who knows that the tasks are tiny and alike, gives each worker its share in one `run`. */
export function batched(peer: Peer): CallContender {
  return {
    name: `${peer}-batched`,
    open(_, params) {
      const pool = start(peer, './calls-worker.js', params);
      return {
        run: (name, input) => pool.run(input, { name }),
        async map(inputs) {
          const each = Math.ceil(inputs.length / WORKERS);
          const shares = Array.from({ length: WORKERS }, (_, i) => inputs.slice(i * each, (i + 1) * each));
          const results = await Promise.all(shares.map((share) => pool.run(share, { name: 'tinyBatch' })));
          return ([] as number[]).concat(...(results as number[][]));
        },
      };
    },
  };
}

/** Arrays go both ways in a transfer list, and are never copied. */
export function transferring(peer: Peer): CallContender {
  return {
    name: `${peer}-transfer`,
    open(_, params) {
      const pool = start(peer, `./${peer}-move-worker.js`, params);
      return {
        run: (name, input) => pool.run(input, { name, transferList: [(input as Uint8Array).buffer] as never }),
        map: () => Promise.reject(new Error('Numbers cannot be transferred')),
      };
    },
  };
}

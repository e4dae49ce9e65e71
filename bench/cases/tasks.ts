/* ThreadPool: calls, and forks. The one thread of an entry is the caller, and starts two workers. */
import { java } from '../contenders/java.ts';
import { batched, plain, transferring } from '../contenders/tasks/peers.ts';
import { pooledCalls, pooledForks, serial } from '../contenders/tasks/thread-pool.ts';
import { faster, type Target } from '../harness/targets.ts';
import { type Case, defineCase } from '../harness/types.ts';
import { figuresTable, type Table } from '../report/tables.ts';
import { type CallContender, type CallParams, calls, mapping } from '../workloads/calls.ts';
import { type ForkParams, forkJoin } from '../workloads/fork-join.ts';

const POOLS = [pooledCalls, plain('piscina'), plain('tinypool')];
const TRANSFERS = [transferring('piscina'), transferring('tinypool')];
/** About a millisecond of `churn`. */
const MILLISECOND = 600_000;

const common = (name: string) => ({ name: `tasks/${name}`, group: 'tasks', threads: 1 });

const callCase = (name: string, params: CallParams, more: CallContender[] = [], workload = calls): Case =>
  defineCase({ ...common(name), workload, params, contenders: [...POOLS, ...more] });

const forkCase = (name: string, params: ForkParams): Case =>
  defineCase({ ...common(name), workload: forkJoin, params, contenders: [pooledForks, serial, java('ForkJoinPool')] });

/** Each of a pool's three threads compiles its own code, which takes seconds when they have no core to spare. */
const warm = (definition: Case): Case => ({ ...definition, warmUp: 3000 });

const tiny: CallParams = { task: 'tiny', size: 1, inFlight: 200, calls: 4000 };
const text: CallParams = { task: 'echo', size: 10_000, inFlight: 16, calls: 500 };

export const cases: Case[] = [
  warm(callCase('tiny', tiny)),
  callCase('tiny-cold', tiny),
  warm(callCase('one-at-a-time', { task: 'tiny', size: 1, inFlight: 1, calls: 100 })),
  callCase('map', { task: 'tiny', size: 1, inFlight: 200, calls: 10_000 }, [batched('piscina')], mapping),
  warm(callCase('string-10kB', text)),
  callCase('string-10kB-cold', text),
  callCase('string-1MB', { task: 'echo', size: 1_000_000, inFlight: 4, calls: 20 }),
  callCase('bytes-1MB', { task: 'bytes', size: 1_000_000, inFlight: 4, calls: 20 }, TRANSFERS),
  warm(callCase('1ms', { task: 'churn', size: MILLISECOND, inFlight: 16, calls: 160 })),
  callCase('100ms', { task: 'churn', size: 100 * MILLISECOND, inFlight: 4, calls: 4 }),
  forkCase('fib-32', { problem: 'fib', n: 32, answer: 2_178_309 }),
  forkCase('queens-14', { problem: 'queens', n: 14, answer: 365_596 }),
];

const target = (work: string, name: string, bound: number, peer = 'piscina'): Target =>
  faster(`ThreadPool, ${work}`, [`tasks/${name}`, 1], 'ThreadPool', bound, peer);

export const targets: Target[] = [
  target('tiny tasks, 200 calls in flight', 'tiny', 8),
  target('one call at a time', 'one-at-a-time', 2),
  target('map over tiny tasks', 'map', 30),
  target('a 10 kB string there and back', 'string-10kB', 1.5),
  // Level, with room for the noise between two entries that do the same work.
  target('tasks of 1 ms', '1ms', 0.97),
  { ...target('tasks of 100 ms', '100ms', 0.97), slow: true },
  target('fib(32) with a fork at every call', 'fib-32', 0.4, 'java-ForkJoinPool'),
  { ...target('14 queens by forks', 'queens-14', 1.6, 'serial'), slow: true },
];

export const tables: Record<string, Table> = {
  tasks: figuresTable([{ heading: 'Tasks a second', metric: 'rate' }]),
};

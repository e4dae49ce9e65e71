/* WorkQueue. */
import { piscinaTasks } from '../contenders/pool/piscina.ts';
import { idleWorkers, queuedTasks, withDelayed, workQueue } from '../contenders/pool/work-queue.ts';
import { faster, gains, type Reader, type Target, within } from '../harness/targets.ts';
import { type Case, defineCase, type Metric } from '../harness/types.ts';
import { figuresTable, type Table } from '../report/tables.ts';
import { backlog } from '../workloads/backlog.ts';
import { idle } from '../workloads/idle.ts';
import { queueCalls } from '../workloads/queue-calls.ts';
import { tasks } from '../workloads/tasks.ts';

const TINY = 'work-queue/tiny-tasks';
const SMALL = 'work-queue/backlog-50k';
const LARGE = 'work-queue/backlog-500k';
const DELAYED = 'work-queue/beside-delayed';

const backlogCase = (name: string, items: number): Case =>
  defineCase({ name, group: 'backlog', workload: backlog, params: { items }, threads: 1, contenders: [workQueue] });

const idleName = (workers: number): string => `work-queue/idle-${workers}-workers`;

const idleCase = (workers: number): Case =>
  defineCase({
    name: idleName(workers),
    group: 'idle',
    workload: idle,
    params: {},
    threads: workers + 1,
    contenders: [idleWorkers('WorkQueue', 0), idleWorkers('WorkQueue-delayed', 10)],
    // Long enough for each worker to have had an item, and for its sleep to run out.
    pace: 3,
  });

export const cases: Case[] = [
  defineCase({
    name: TINY,
    group: 'work-queue',
    workload: tasks,
    params: {},
    threads: 1,
    contenders: [queuedTasks, piscinaTasks],
  }),
  backlogCase(SMALL, 50_000),
  backlogCase(LARGE, 500_000),
  defineCase({
    name: DELAYED,
    group: 'work-queue',
    workload: queueCalls,
    params: {},
    threads: 1,
    contenders: [withDelayed('WorkQueue', 0), withDelayed('WorkQueue-50k-delayed', 50_000)],
  }),
  idleCase(2),
  idleCase(32),
];

const largeOverSmall = (read: Reader, metric: Metric): number =>
  read(LARGE, 'WorkQueue', 1, metric) / read(SMALL, 'WorkQueue', 1, metric);

const idleTime = (read: Reader, workers: number): number =>
  read(idleName(workers), 'WorkQueue', workers + 1, 'processorMicroseconds');

const tenfold = { work: 'WorkQueue, ten times the backlog', relation: '≤', unit: '×' } as const;

export const targets: Target[] = [
  faster('Tiny tasks through WorkQueue.work', [TINY, 1], 'WorkQueue', 20, 'piscina.run'),
  // The same time, with room for the noise between two cases.
  { ...tenfold, bound: 1.2, against: 'the time for each item', measure: (read) => 1 / largeOverSmall(read, 'rate') },
  { ...tenfold, bound: 12, against: 'the memory', measure: (read) => 10 * largeOverSmall(read, 'bytesPerEntry') },
  // The same speed, with room for the noise between two builds.
  gains('WorkQueue with no keys or delays', [SMALL, 1], 'WorkQueue', 0.9),
  {
    work: 'WorkQueue, the memory of an item',
    // The buffer grows by an eighth at a time.
    against: 'committed, for 96 in use',
    relation: '≤',
    bound: 108,
    unit: ' B',
    measure: (read) => read(LARGE, 'WorkQueue', 1, 'bytesPerEntry'),
  },
  {
    ...within('WorkQueue beside 50,000 delayed items', DELAYED, 'WorkQueue-50k-delayed', 2, 'WorkQueue'),
    against: 'the time with none',
  },
  {
    work: 'WorkQueue, an item every 3 ms for 32 idle workers',
    against: 'the processor time of two',
    relation: '≤',
    bound: 1.5,
    unit: '×',
    slow: true,
    measure: (read) => idleTime(read, 32) / idleTime(read, 2),
  },
];

export const tables: Record<string, Table> = {
  backlog: figuresTable([
    { heading: 'Millions a second', metric: 'rate', scale: 1e-6 },
    { heading: 'Bytes per item', metric: 'bytesPerEntry' },
  ]),
};

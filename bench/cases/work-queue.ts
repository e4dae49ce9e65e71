/* WorkQueue. */
import { piscinaTasks } from '../contenders/pool/piscina.ts';
import { queuedTasks, workQueue } from '../contenders/pool/work-queue.ts';
import { faster, type Reader, type Target } from '../harness/targets.ts';
import { type Case, defineCase, type Metric } from '../harness/types.ts';
import { figuresTable, type Table } from '../report/tables.ts';
import { backlog } from '../workloads/backlog.ts';
import { tasks } from '../workloads/tasks.ts';

const TINY = 'work-queue/tiny-tasks';
const SMALL = 'work-queue/backlog-50k';
const LARGE = 'work-queue/backlog-500k';

const backlogCase = (name: string, items: number): Case =>
  defineCase({ name, group: 'backlog', workload: backlog, params: { items }, threads: 1, contenders: [workQueue] });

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
];

const largeOverSmall = (read: Reader, metric: Metric): number =>
  read(LARGE, 'WorkQueue', 1, metric) / read(SMALL, 'WorkQueue', 1, metric);

const tenfold = { work: 'WorkQueue, ten times the backlog', relation: '≤', unit: '×' } as const;

export const targets: Target[] = [
  faster('Tiny tasks through WorkQueue.work', [TINY, 1], 'WorkQueue', 20, 'piscina.run'),
  // The same time, with room for the noise between two cases.
  { ...tenfold, bound: 1.2, against: 'the time for each item', measure: (read) => 1 / largeOverSmall(read, 'rate') },
  { ...tenfold, bound: 12, against: 'the memory', measure: (read) => 10 * largeOverSmall(read, 'bytesPerEntry') },
];

export const tables: Record<string, Table> = {
  backlog: figuresTable([
    { heading: 'Millions a second', metric: 'rate', scale: 1e-6 },
    { heading: 'Bytes per item', metric: 'bytesPerEntry' },
  ]),
};

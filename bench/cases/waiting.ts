/* Broadcast, and what idle waiters cost. */
import { asyncBroadcast, blockingBroadcast, broadcastChannel } from '../contenders/broadcast.ts';
import { asyncTake, blockingTake } from '../contenders/idle.ts';
import { faster, type Reader, type Target } from '../harness/targets.ts';
import { type Case, defineCase } from '../harness/types.ts';
import { figuresTable, type Table } from '../report/tables.ts';
import { broadcast } from '../workloads/broadcast.ts';
import { idle } from '../workloads/idle.ts';

const RECORDS = 'broadcast/object';

const idleCase = (workers: number): Case =>
  defineCase({
    name: `idle/${workers}-workers`,
    group: 'idle',
    workload: idle,
    params: {},
    threads: workers + 1,
    contenders: [blockingTake, asyncTake],
    // Long enough for each worker to have had an item, and for its sleep to run out.
    pace: 3,
  });

export const cases: Case[] = [
  defineCase({
    name: RECORDS,
    group: 'broadcast',
    workload: broadcast,
    params: {},
    threads: 3,
    contenders: [blockingBroadcast, asyncBroadcast, broadcastChannel],
  }),
  idleCase(2),
  idleCase(32),
];

const timeWith = (read: Reader, workers: number): number =>
  read(`idle/${workers}-workers`, 'take', workers + 1, 'processorMicroseconds');

export const targets: Target[] = [
  faster('Broadcast of a record to two subscribers', [RECORDS, 3], 'Broadcast', 2, 'BroadcastChannel'),
  {
    work: 'An item every 3 ms for 32 idle workers',
    against: 'the processor time of two',
    relation: '≤',
    bound: 1.5,
    unit: '×',
    slow: true,
    measure: (read) => timeWith(read, 32) / timeWith(read, 2),
  },
];

export const tables: Record<string, Table> = {
  idle: figuresTable([{ heading: 'Processor µs per item', metric: 'processorMicroseconds' }]),
};

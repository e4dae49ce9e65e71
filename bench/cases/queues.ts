import { java } from '../contenders/java.ts';
import { attach, bufferedTasks } from '../contenders/pool/latchless.ts';
import { piscinaTasks, roundTrip } from '../contenders/pool/piscina.ts';
import { boundedBuffer, spscBuffer, waitingSpscBuffer } from '../contenders/queue/latchless.ts';
import { polledMessages, postMessage } from '../contenders/queue/post-message.ts';
import { ringbuf } from '../contenders/queue/ringbuf.ts';
import { treiberStack } from '../contenders/stack.ts';
import { type Case, defineCase } from '../harness/types.ts';
import type { Chart } from '../report/chart.ts';
import { queue, queueBatches } from '../workloads/queue.ts';
import { stack } from '../workloads/stack.ts';
import { ownSteps, tasks } from '../workloads/tasks.ts';

const capacity = 1024;
const blockingQueue = java('ArrayBlockingQueue');
const forAnyValue = [boundedBuffer, spscBuffer, waitingSpscBuffer, blockingQueue, postMessage, polledMessages];
const int32s = { group: 'queue', threads: 2, params: { value: 'int32', capacity } } as const;
const pool = { group: 'pool', threads: 1, params: {} };

export const cases: Case[] = [
  defineCase({ ...int32s, name: 'queue/int32', workload: queue, contenders: [...forAnyValue, ringbuf] }),
  defineCase({
    ...int32s,
    name: 'queue/int32-batches',
    workload: queueBatches,
    contenders: [boundedBuffer, spscBuffer, polledMessages, ringbuf],
  }),
  defineCase({
    ...int32s,
    name: 'queue/int32-two-pairs',
    workload: queue,
    threads: 4,
    contenders: [boundedBuffer, blockingQueue],
  }),
  ...(['string', 'object'] as const).map((value) =>
    defineCase({
      ...int32s,
      name: `queue/${value}`,
      workload: queue,
      params: { value, capacity },
      contenders: forAnyValue,
    }),
  ),
  defineCase({ ...pool, name: 'pool/tiny-tasks', workload: tasks, contenders: [bufferedTasks, piscinaTasks] }),
  defineCase({ ...pool, name: 'pool/attach', workload: ownSteps, contenders: [attach, roundTrip] }),
  defineCase({
    name: 'stack/int32',
    group: 'stack',
    workload: stack,
    params: {},
    threads: [1, 2],
    contenders: [treiberStack, java('ConcurrentLinkedDeque')],
  }),
];

export const charts: Record<string, Chart> = {
  queues: { title: 'Queues and tasks', shows: ({ name }) => /^(queue\/|pool\/tiny-tasks)/.test(name) },
};

/* The cases of each payload, for Node or for a browser. */
import { boundedBuffer } from '../contenders/queue/latchless.ts';
import { bareCopies } from '../contenders/store/bare.ts';
import { hashMapStore } from '../contenders/store/latchless.ts';
import { type Case, defineCase } from '../harness/types.ts';
import { payloads } from '../workloads/payloads.ts';
import { type QueueContender, queue } from '../workloads/queue.ts';
import { type StoreContender, store } from '../workloads/store.ts';

/** So many cases must have short rounds. */
const pace = 0.5;

export function payloadCases(host: 'node' | 'browser', readers: StoreContender[], channels: QueueContender[]): Case[] {
  return Object.entries(payloads).flatMap(([value, { form, bytes }]) => [
    ...(['get', 'set'] as const).map((operation) =>
      defineCase({
        name: `payload/${value}/${operation}`,
        group: `payload-${operation}`,
        workload: store,
        params: { value, operation },
        threads: 1,
        pace,
        contenders: [hashMapStore, ...bareCopies(form, host), ...(operation === 'get' ? readers : [])],
      }),
    ),
    defineCase({
      name: `payload/${value}/pass`,
      group: 'payload-pass',
      workload: queue,
      params: { value, capacity: bytes > 1000 ? 64 : 1024, ring: 64 },
      threads: 2,
      pace,
      contenders: [boundedBuffer, ...channels],
    }),
  ]);
}

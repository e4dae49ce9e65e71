/* The comparisons that docs/performance.md gives for every runtime. */
import type { MainRow } from '../harness/main-rows.ts';

const rows: [work: string, beside: string, name: string, threads: number, ours: string, peer: string][] = [
  ['`ThreadPool`, tiny tasks', 'piscina', 'tasks/tiny', 1, 'ThreadPool', 'piscina'],
  ['`ThreadPool`, `map` of tiny tasks', 'piscina', 'tasks/map', 1, 'ThreadPool', 'piscina'],
  ['`fib(32)` by forks', 'Java', 'tasks/fib-32', 1, 'ThreadPool', 'java-ForkJoinPool'],
  ['Hash map, integer keys', 'Java', 'map/int32/90-10', 2, 'latchless', 'java-ConcurrentHashMap'],
  ['Hash map, string keys', 'Java', 'map/string/90-10', 2, 'latchless', 'java-ConcurrentHashMap'],
  ['Hash map, string keys', 'sharedmap', 'map/string/90-10', 2, 'latchless', 'sharedmap'],
  ['Hash map, `get` of a record', 'lmdb', 'payload/record/get', 1, 'latchless', 'lmdb'],
  ['Sorted map, string keys', 'Java', 'sorted/string/90-10', 2, 'latchless', 'java-ConcurrentSkipListMap'],
  ['A transfer in a transaction', 'lmdb', 'sorted/transfer', 1, 'latchless', 'lmdb'],
  ['`Broadcast` of a record', '`BroadcastChannel`', 'broadcast/object', 3, 'Broadcast', 'BroadcastChannel'],
  ['`BoundedBuffer` of integers', 'Java', 'queue/int32', 2, 'BoundedBuffer', 'java-ArrayBlockingQueue'],
  ['`BoundedBuffer` of integers', '`postMessage`', 'queue/int32', 2, 'BoundedBuffer', 'postMessage-polled'],
];

export const mainRows: MainRow[] = rows.map(([work, beside, name, threads, ours, peer]) => ({
  work,
  beside,
  name,
  threads,
  ours,
  peer,
}));

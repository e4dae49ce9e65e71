/* The thread that owns the Map of the `messages` contenders. */
import { type MessagePort, workerData } from 'node:worker_threads';
import type { Question } from './contenders/map/messages.ts';
import type { Key } from './workloads/data.ts';
import type { Batch } from './workloads/map.ts';
import { READ, REMOVE } from './workloads/map-script.ts';

const map = new Map<Key, unknown>();

function runBatch({ kinds, keys, written }: Batch): unknown[] {
  let write = 0;
  return keys.map((key, i) => {
    if (kinds[i] === READ) return map.get(key);
    return kinds[i] === REMOVE ? map.delete(key) : void map.set(key, written[write++]);
  });
}

for (const port of workerData as MessagePort[]) {
  let answered: Int32Array;
  const reply = (answer: unknown): void => {
    port.postMessage(answer);
    Atomics.add(answered, 0, 1);
    Atomics.notify(answered, 0);
  };
  port.on('message', (question: Question) => {
    if (question instanceof Int32Array) answered = question;
    else if (question[0] === 'set') map.set(question[1], question[2]);
    else if (question[0] === 'size') reply(map.size);
    else if (question[0] === 'batch') reply(runBatch(question[1]));
    else reply(map[question[0]](question[1]));
  });
}

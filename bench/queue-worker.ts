/* The piscina worker of `work-queue/tiny-tasks`. */
import { attach, type Shared } from 'latchless';
import type { Channels } from './contenders/pool/work-queue.ts';
import { tinyTask } from './workloads/tasks.ts';

export default tinyTask;

/** One long piscina task that runs tiny ones out of a queue. */
export function serveQueue(shared: Shared<Channels>): void {
  const { inputs, results } = attach(shared);
  inputs.work((input) => results.put(tinyTask(input)));
}

/* The piscina worker of the `pool/` cases. */
import { BoundedBuffer } from 'latchless';
import { tinyTask } from './workloads/tasks.ts';

export default tinyTask;

type Handle = BoundedBuffer<number>['handle'];

/** One long piscina task that runs tiny ones out of a buffer. */
export function serveBuffer(handles: { inputs: Handle; results: Handle }): void {
  const results = BoundedBuffer.attach(handles.results);
  for (const input of BoundedBuffer.attach(handles.inputs).consume()) results.put(tinyTask(input));
}

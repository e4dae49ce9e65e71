/* The tasks of the `tasks/` cases, for every pool. */
import { tinyTask } from './workloads/tasks.ts';

export { churn } from './workloads/calls.ts';
export { fib, queens } from './workloads/fork-join.ts';

export const tiny = tinyTask;
export const echo = (text: string): string => text;
export const bytes = (array: Uint8Array): Uint8Array => array;
export const tinyBatch = (inputs: number[]): number[] => inputs.map(tinyTask);

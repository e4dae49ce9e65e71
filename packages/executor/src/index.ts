export { Executor, type ExecutorHandle } from './executor.ts';
export type { ExecutorOptions } from './open.ts';
export type {
  AnyTasks,
  Fork,
  MapIterableOptions,
  ServeOptions,
  TaskArguments,
  TaskContext,
  TaskInput,
  TaskName,
  TaskResult,
} from './types.ts';

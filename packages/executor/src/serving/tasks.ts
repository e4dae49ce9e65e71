import { show } from '@latchless/core';
import type { TaskContext } from '../types.ts';

export type Task = (input: unknown, context: TaskContext) => unknown;

/** The most names that an error lists. */
const MOST_LISTED = 20;

/** The functions that a thread serves. */
export class Tasks {
  private readonly byName: Map<string, Task> = new Map();
  /** Of those that can be forked. */
  private readonly names: Map<unknown, string> = new Map();

  /** Only own properties count, so that `toString` is no task. */
  constructor(tasks: unknown) {
    if (typeof tasks !== 'object' || tasks === null || Symbol.iterator in tasks || tasks instanceof Promise) {
      throw new TypeError(`serve takes an object whose functions are the tasks, such as a module, not ${show(tasks)}`);
    }
    for (const [name, task] of Object.entries(tasks)) {
      if (typeof task !== 'function') continue;
      this.byName.set(name, task);
      if (Object.prototype.toString.call(task) !== '[object AsyncFunction]') this.names.set(task, name);
    }
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  get(name: string): Task {
    const task = this.byName.get(name);
    if (task !== undefined) return task;
    const names = [...this.byName.keys()];
    const listed = `${names.slice(0, MOST_LISTED).join(', ')}${names.length > MOST_LISTED ? ', …' : ''}`;
    throw new TypeError(`There is no task named ${JSON.stringify(name)}; the tasks are: ${listed || 'none'}`);
  }

  /** The name under which other threads know a task that is to be forked. */
  nameToFork(task: unknown): string {
    const name = this.names.get(task);
    if (name !== undefined) return name;
    const isServed = [...this.byName.values()].includes(task as Task);
    const why = isServed ? 'is async: await `run` instead' : 'is not among the tasks';
    throw new TypeError(`fork takes a served, synchronous function, and ${show(task)} ${why}`);
  }
}

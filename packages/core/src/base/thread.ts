/* Which thread this is, and the state that all copies of the library in it have in common. */
import { builtin } from './builtin.ts';

/** Owners are below this, so that one fits in a word beside a few tag bits. */
export const OWNER_LIMIT = 0x8000000;
/** The owner of every thread that the runtime gives no id. What such a thread holds is never recovered. */
export const ANONYMOUS = 0;

let owner = -1;

/** What stands for the thread with this `threadId` in shared memory. Ids are never used again within a process. */
export function ownerOf(threadId: number): number {
  return threadId >= 0 && threadId + 1 < OWNER_LIMIT ? threadId + 1 : ANONYMOUS;
}

/** What stands for this thread. */
export function thisOwner(): number {
  if (owner < 0) owner = ownerOf(ownThreadId());
  return owner;
}

/**
 * The one object called `name` in this thread, whichever copy of the library asks. Rename it when its shape changes.
 */
export function threadState<T extends object>(name: string, create: () => T): T {
  const key = Symbol.for(`latchless.${name}`);
  if (!Object.hasOwn(globalThis, key)) Object.defineProperty(globalThis, key, { value: create(), configurable: true });
  return Reflect.get(globalThis, key) as T;
}

/** That object, if any copy has asked for it. */
export function existingThreadState<T extends object>(name: string): T | undefined {
  return Reflect.get(globalThis, Symbol.for(`latchless.${name}`)) as T | undefined;
}

function ownThreadId(): number {
  const id = builtin('node:worker_threads')?.threadId ?? -1;
  // Where web workers can load Node's modules, each of them may take itself for the main thread.
  return id === 0 && 'WorkerGlobalScope' in globalThis ? -1 : id;
}

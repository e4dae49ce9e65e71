import { AtomicInteger, ConcurrentHashMap, type ConcurrentHashMapHandle } from 'latchless';
import { keysOf, type Unit } from './text.ts';

export interface Task {
  files: string[];
  unit: Unit;
  /** The index of the next file that no worker has taken. */
  next: AtomicInteger['handle'];
}

function* myFiles({ files, next }: Task): Generator<string> {
  const index = AtomicInteger.attach(next);
  for (let i = index.getAndIncrement(); i < files.length; i = index.getAndIncrement()) yield files[i] as string;
}

/** With latchless: every worker writes to the same map. */
export function countShared(task: Task & { counts: ConcurrentHashMapHandle<string, number> }): void {
  const counts = ConcurrentHashMap.attach(task.counts);
  for (const file of myFiles(task)) counts.incrementAll(keysOf[task.unit](file));
}

/** The usual way: each worker fills a Map of its own and sends it back. */
export function countAlone(task: Task): Map<string, number> {
  const counts = new Map<string, number>();
  for (const file of myFiles(task)) {
    for (const key of keysOf[task.unit](file)) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

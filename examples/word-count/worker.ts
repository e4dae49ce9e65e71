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

/** `incrementAll` writes a repeated key once, so small files are best counted together. */
function* myBatches(task: Task): Generator<string[]> {
  const lists: string[][] = [];
  const takeAll = (): string[] => ([] as string[]).concat(...lists.splice(0));
  let length = 0;
  for (const file of myFiles(task)) {
    const keys = keysOf[task.unit](file);
    length += keys.length;
    if (lists.push(keys) < 1000 && length < 100_000) continue;
    length = 0;
    yield takeAll();
  }
  yield takeAll();
}

/** With latchless: every worker writes to the same map. */
export function countShared(task: Task & { counts: ConcurrentHashMapHandle<string, number> }): void {
  const counts = ConcurrentHashMap.attach(task.counts);
  for (const keys of myBatches(task)) counts.incrementAll(keys);
}

/** The usual way: each worker fills a Map of its own and sends it back. */
export function countAlone(task: Task): Map<string, number> {
  const counts = new Map<string, number>();
  for (const file of myFiles(task)) {
    for (const key of keysOf[task.unit](file)) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

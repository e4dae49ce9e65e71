import { ConcurrentHashMap, CopyOnWriteArrayList } from 'latchless';

interface Task {
  registry: CopyOnWriteArrayList<string>['handle'];
  calls: ConcurrentHashMap<string, number>['handle'];
}

/** Functions cannot be shared, so every thread has the same table of them and the registry holds their ids. */
const listeners: Record<string, (calls: ConcurrentHashMap<string, number>) => void> = {
  audit: (calls) => calls.increment('audit'),
  metrics: (calls) => calls.increment('metrics'),
  debug: (calls) => calls.increment('debug'),
};

/** Each loop is over one version of the list, so it needs no lock, and a listener may change the registry. */
export function publish(task: Task): void {
  const registry = CopyOnWriteArrayList.attach(task.registry);
  const calls = ConcurrentHashMap.attach(task.calls);
  for (let event = 0; event < 5000; event++) for (const id of registry) listeners[id]?.(calls);
}

/** Registers a listener at the front and removes it, which moves the others back and forth. */
export function toggleDebug(task: Task): void {
  const registry = CopyOnWriteArrayList.attach(task.registry);
  for (let i = 0; i < 2000; i++) {
    registry.insert(0, 'debug');
    registry.remove('debug');
  }
}

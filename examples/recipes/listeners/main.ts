// A listener that stays registered hears every event exactly once, however the registry changes around it.
import { ConcurrentHashMap, CopyOnWriteArrayList, codecs } from 'latchless';
import { workersOf } from '../workers.ts';

const run = workersOf(import.meta.url);
const registry = CopyOnWriteArrayList.from(['audit', 'metrics'], { value: codecs.string });
const calls = new ConcurrentHashMap({ key: codecs.string, value: codecs.int32 });

const task = { registry: registry.handle, calls: calls.handle };
await Promise.all([run('publish', task), run('publish', task), run('toggleDebug', task)]);
console.log(`10000 events: audit heard ${calls.get('audit')}, metrics heard ${calls.get('metrics')}`);
console.log('registered:', ...registry);

// A vehicle tracker three ways. In none does a reader see x from one move and y from another.
import { ConcurrentHashMap, CountDownLatch } from 'latchless';
import { workersOf } from '../workers.ts';
import { share, trackers } from './trackers.ts';

const run = workersOf(import.meta.url);
const handles = share();
const view = ConcurrentHashMap.attach(handles.points).asReadonly();
const snapshot = trackers.delegating(handles).snapshot();

for (const way of Object.keys(trackers)) {
  const task = { way, handles, watching: new CountDownLatch(1).handle, driving: new CountDownLatch(2).handle };
  const [torn] = await Promise.all([run<number>('watch', task), run('drive', task), run('drive', task)]);
  console.log(`${way}: ${torn} torn points`);
}
console.log('live view:', view.get('bus'));
console.log('snapshot:', snapshot.get('bus'));

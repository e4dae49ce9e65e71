// A keyed counter that is read while it is written, and a cache whose entries change together under a ReadWriteLock.
import { ConcurrentHashMap, codecs, ReadWriteLock } from 'latchless';
import { workersOf } from '../workers.ts';

const run = workersOf(import.meta.url);
const counts = new ConcurrentHashMap({ key: codecs.string, value: codecs.int32 });
const prices = new ConcurrentHashMap({ key: codecs.string, value: codecs.int32 }).set('net', 0).set('gross', 0);
const task = { counts: counts.handle, prices: prices.handle, lock: new ReadWriteLock().handle };

const [backwards] = await Promise.all([run<number>('watchCounts', task), run('count', task), run('count', task)]);
console.log(`counter: home has ${counts.get('home')}, and went backwards ${backwards} times`);

const [first, second] = await Promise.all([
  run<number>('watchPrices', task),
  run<number>('watchPrices', task),
  run('reload', task),
]);
console.log(`cache: ${first + second} reads saw half a reload`);

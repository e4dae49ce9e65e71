import * as one from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';

const two = await import(bundle(new URL('../../packages/latchless/src/index.ts', import.meta.url)));

test.for(['ConcurrentHashMap', 'ConcurrentSortedMap', 'ConcurrentCache'])(
  'a compute on a %s may not write its key through another copy',
  (name) => {
    const map = Reflect.construct(Reflect.get(one, name), name === 'ConcurrentCache' ? [{ maxEntries: 8 }] : []);
    const other = two[name].attach(map.handle);
    let calls = 0;
    const update = () => {
      if (++calls > 100) throw new Error('An endless loop');
      other.set('key', calls);
      return 0;
    };
    expect(() => map.compute('key', update)).toThrow('wrote to the very thing it is updating');
    expect(map.has('key')).toBe(false);
  },
);

test("a writer that gives up leaves the claim of another copy's waiting writer", async () => {
  const lock = new one.ReadWriteLock();
  const other = two.ReadWriteLock.attach(lock.handle);
  const reading = lock.readLock.lock();
  const writing = lock.writeLock.lockAsync();
  expect([other.writeLock.tryLock(), other.readLock.tryLock()]).toEqual([undefined, undefined]);
  reading.unlock();
  (await writing).unlock();
  expect(other.readLock.tryLock()).toBeDefined();
});

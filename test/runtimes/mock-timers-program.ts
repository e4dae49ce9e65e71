// Moves the fake clock of `node:test` past the ends of entries and leases.
import { mock } from 'node:test';
import { ConcurrentCache, WorkQueue } from 'latchless';

const cache = new ConcurrentCache({ maxEntries: 8, ttl: 3_600_000 });

function presentAround(now) {
  mock.timers.enable({ apis: ['Date'], now });
  const queue = new WorkQueue({ leaseTime: 3_600_000 });
  queue.add('item');
  queue.poll();
  cache.set('key', 1);
  const seen = [3_599_999, 1].map((time) => {
    mock.timers.tick(time);
    return { cached: cache.has('key'), leased: queue.poll() === undefined };
  });
  mock.timers.reset();
  return seen;
}

function earlierEntryAfter(time) {
  cache.set('earlier', 1);
  mock.timers.enable({ apis: ['Date'] });
  mock.timers.tick(time);
  const cached = cache.has('earlier');
  mock.timers.reset();
  return cached;
}

const earlier = [earlierEntryAfter(1), earlierEntryAfter(3_601_000)];
console.log(JSON.stringify({ earlier, fromZero: presentAround(0), fromDate: presentAround(Date.UTC(2100, 0)) }));

import { ConcurrentHashMap, ReadWriteLock } from 'latchless';

interface Task {
  counts: ConcurrentHashMap<string, number>['handle'];
  prices: ConcurrentHashMap<string, number>['handle'];
  lock: ReadWriteLock['handle'];
}

const PAGES: readonly string[] = ['home', 'search', 'cart'];

/** One key at a time needs no lock. */
export function count(task: Task): void {
  const counts = ConcurrentHashMap.attach(task.counts);
  for (let i = 0; i < 10_000; i++) for (const page of PAGES) counts.increment(page);
}

/** Reads until the counts are complete, and says how often one went backwards. */
export function watchCounts(task: Task): number {
  const counts = ConcurrentHashMap.attach(task.counts);
  const seen = new Map<string, number>();
  let backwards = 0;
  while (PAGES.some((page) => seen.get(page) !== 20_000)) {
    for (const [page, count] of counts) {
      if (count < (seen.get(page) ?? 0)) backwards++;
      seen.set(page, count);
    }
  }
  return backwards;
}

/** Several keys that must agree do need one. A reload empties the cache and fills it again. */
export function reload(task: Task): void {
  const [prices, { writeLock }] = [ConcurrentHashMap.attach(task.prices), ReadWriteLock.attach(task.lock)];
  for (let net = 1; net <= 500; net++) {
    writeLock.withLock(() => {
      prices.clear();
      prices.set('net', net).set('gross', 2 * net);
    });
  }
}

/** Reads until the last reload, and says how often it saw half of one. Readers do not exclude each other. */
export function watchPrices(task: Task): number {
  const [prices, { readLock }] = [ConcurrentHashMap.attach(task.prices), ReadWriteLock.attach(task.lock)];
  for (let halves = 0; ; ) {
    const [net, gross] = readLock.withLock(() => [prices.get('net'), prices.get('gross')]);
    if (net === undefined || gross !== 2 * net) halves++;
    if (net === 500) return halves;
  }
}

import { ConcurrentSortedMap } from 'latchless';
import { seededRandom } from '../support/random.ts';

export const ACCOUNTS = 80;
export const BATCH = 300;
export const account = (n: number) => `account ${n}`;
/** Long enough for a block of its own, as its value is. */
const item = (lane: number, generation: number, n: number) => `batch ${lane}, in a long key/${generation}/${n}`;

export const totalOf = (map) => [...map.range({ prefix: 'account' })].reduce((sum, [, balance]) => sum + balance, 0);
export const batchOf = (map, lane: number) => [...map.range({ prefix: `batch ${lane}` })];

/** For ever: transfers, audits, and replaces its lane's batch. `acks[lane]` is the generation of the last batch. */
export function bank({ handle, acks, lane, seed }) {
  const map = ConcurrentSortedMap.attach(handle);
  const random = seededRandom(seed);
  for (;;) {
    for (let i = 0; i < 20; i++) {
      const [from, to] = [account(random(ACCOUNTS)), account(random(ACCOUNTS))];
      map.transaction((tx) => tx.set(from, tx.get(from) - 1.5).set(to, tx.get(to) + 1.5));
      map.increment(`calls ${lane}`);
    }
    // Every run of the callback counts, not only the last.
    const totals = [];
    map.transaction((tx) => totals.push(totalOf(tx)));
    if (totals.some((total) => total !== 0)) throw new Error(`an audit saw the totals ${totals}`);
    const generation = Atomics.load(acks, lane) + 1;
    map.transaction((tx) => {
      for (const [key] of batchOf(tx, lane)) tx.delete(key);
      for (let n = 0; n < BATCH; n++) tx.set(item(lane, generation, n), { generation });
    });
    Atomics.store(acks, lane, generation);
  }
}

/** Increments one key as fast as it can, until `stop[0]` is set. */
export function hammer({ handle, stop }) {
  const map = ConcurrentSortedMap.attach(handle);
  while (Atomics.load(stop, 0) === 0) map.increment('hot');
}

/** Gives how often the callbacks of `count` slow transactions ran. Each begins once the hot key has been written. */
export function dawdle({ handle, count }) {
  const map = ConcurrentSortedMap.attach(handle);
  const sleep = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
  let runs = 0;
  for (let i = 0; i < count; i++) {
    for (const seen = map.get('hot'); map.get('hot') === seen; ) sleep();
    map.transaction((tx) => {
      runs++;
      const before = tx.get('cold') ?? 0;
      sleep();
      tx.set('cold', before + 1 + [...tx.range({ gt: 'hot' })].length);
    });
  }
  return runs;
}

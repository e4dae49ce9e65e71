// Workers move money between accounts while this thread audits them. No audit sees money on its way.
import { ConcurrentSortedMap, codecs, share } from 'latchless';
import { workersOf } from '../workers.ts';

const accounts = new ConcurrentSortedMap({ key: codecs.int32, value: codecs.int32 });
for (let account = 0; account < 100; account++) accounts.set(account, 100);
const run = workersOf(import.meta.url);

const totals = new Set<number>();
let overdrawn = 0;

function audit(): void {
  // The callback may run again, so it only reads. What follows from the result comes after it.
  const balances = accounts.transaction((tx) => Array.from(tx.range(), ([, balance]) => balance));
  totals.add(balances.reduce((sum, balance) => sum + balance));
  overdrawn += balances.filter((balance) => balance < 0).length;
}

const auditing = setInterval(audit, 5);
await Promise.all([1, 2, 3].map((seed) => run('trade', share({ accounts, seed, transfers: 5000 }))));
clearInterval(auditing);
audit();
console.log(`totals seen: ${[...totals].join(', ')}; ${overdrawn} accounts overdrawn`);

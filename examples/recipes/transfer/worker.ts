import { attach, type ConcurrentSortedMap, type Shared } from 'latchless';

type Accounts = ConcurrentSortedMap<number, number>;

/** Moves the money if it is there. Both balances change or neither does, even if this thread is terminated. */
function transfer(accounts: Accounts, from: number, to: number, amount: number): boolean {
  return accounts.transaction((tx) => {
    const balance = tx.get(from) ?? 0;
    if (balance < amount) return false;
    tx.set(from, balance - amount);
    tx.set(to, (tx.get(to) ?? 0) + amount);
    return true;
  });
}

/** Makes a fixed series of transfers. */
export function trade(task: Shared<{ accounts: Accounts; seed: number; transfers: number }>): void {
  const { accounts, seed, transfers } = attach(task);
  const { size } = accounts;
  let state = seed;
  function random(bound: number): number {
    state = (state * 48_271) % 0x7fffffff;
    return state % bound;
  }
  for (let i = 0; i < transfers; i++) transfer(accounts, random(size), random(size), random(80));
}

/* Transactions: moving money between two accounts. */
import { seededRandom } from '../../test/support/random.ts';
import type { Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

export interface Accounts {
  get(account: number): number | undefined;
  set(account: number, balance: number): unknown;
}

export interface Bank {
  transaction<R>(fn: (tx: Accounts) => R): R;
}

export interface BankParams {
  accounts: number;
}

const OPENING_BALANCE = 1000;
const SCRIPT = 65_536;
const TRANSFERS_PER_STEP = 32;

/** An operation is one transaction, which reads and writes two random accounts. */
export const transfer: Workload<BankParams, Bank> = {
  name: 'transfer',
  prepare(bank, { accounts }, { thread }) {
    const all = Array.from({ length: accounts }, (_, account) => account);
    if (thread === 0) bank.transaction((tx) => all.map((account) => tx.set(account, OPENING_BALANCE)).length);
    const random = seededRandom(thread + 1);
    const script = Int32Array.from({ length: SCRIPT }, () => random(accounts));
    let position = 0;
    return {
      step() {
        for (let i = position; i < position + 2 * TRANSFERS_PER_STEP; i += 2) {
          const from = script[i] as number;
          const to = script[i + 1] as number;
          bank.transaction((tx) => {
            tx.set(from, (tx.get(from) as number) - 1);
            tx.set(to, (tx.get(to) as number) + 1);
          });
        }
        position = (position + 2 * TRANSFERS_PER_STEP) % SCRIPT;
        return TRANSFERS_PER_STEP;
      },
      check() {
        const total = bank.transaction((tx) => all.reduce((sum, account) => sum + (tx.get(account) as number), 0));
        expectEqual('the total of the balances', total, accounts * OPENING_BALANCE);
      },
    };
  },
};

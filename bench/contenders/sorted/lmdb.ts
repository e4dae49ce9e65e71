import { createRequire } from 'node:module';
import type { Contender } from '../../harness/types.ts';
import type { Accounts, Bank, BankParams } from '../../workloads/transfer.ts';
import { createFolder, removeFolder } from '../store/lmdb.ts';

/** Its keys are 32-bit integers, as ours are, and it does not wait for the disk. */
export const lmdbBank: Contender<BankParams, Bank, string> = {
  name: 'lmdb',
  create: createFolder,
  dispose: removeFolder,
  open(path) {
    const { open }: typeof import('lmdb') = createRequire(import.meta.url)('lmdb');
    const database = open<number, number>({ path, noSync: true, keyEncoding: 'uint32' });
    const tx: Accounts = {
      get: (account) => database.get(account),
      set: (account, balance) => database.putSync(account, balance),
    };
    return { transaction: (fn) => database.transactionSync(() => fn(tx)) };
  },
};

import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isRecord, payloadOf } from '../../workloads/payloads.ts';
import type { StoreContender } from '../../workloads/store.ts';

export const createFolder = (): string => mkdtempSync(join(tmpdir(), 'latchless-lmdb-'));
export const removeFolder = (path: string): void => rmSync(path, { recursive: true, force: true });

/**
 * Each payload has the encoding that suits it best, and records share their structures. Its cache is off, because that
 * gives each thread its own objects, which another thread's write does not reach.
 */
export const lmdb: StoreContender<string> = {
  name: 'lmdb',
  create: createFolder,
  dispose: removeFolder,
  open(path, { value }) {
    const { open }: typeof import('lmdb') = createRequire(import.meta.url)('lmdb');
    const { form } = payloadOf(value);
    const format = isRecord(form)
      ? { sharedStructuresKey: Symbol.for('structures') }
      : ({ encoding: form === 'latin1' || form === 'utf16' ? 'string' : 'binary' } as const);
    const database = open({ path, noSync: true, ...format });
    if (form !== 'float64s')
      return { get: (key) => database.get(key), set: (key, item) => database.putSync(key, item) };
    return {
      get(key) {
        const { buffer, byteOffset, length }: Uint8Array = database.get(key);
        return new Float64Array(buffer, byteOffset, length / 8);
      },
      set: (key, item) => database.putSync(key, Buffer.from((item as Float64Array).buffer)),
    };
  },
};

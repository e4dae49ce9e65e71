export { KeyedMutex, type KeyedMutexHandle, type KeyedMutexOptions } from './keyed-mutex.ts';
export type { KeysGuard } from './keys-guard.ts';

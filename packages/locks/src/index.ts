export { Condition, type ConditionHandle } from './condition.ts';
export { CountDownLatch, type CountDownLatchHandle } from './count-down-latch.ts';
export type { LockGuard } from './guard.ts';
export type { ExclusiveLock, Lock } from './lock.ts';
export { Mutex, type MutexHandle } from './mutex.ts';
export { ReadWriteLock, type ReadWriteLockHandle } from './read-write-lock.ts';
export { ReentrantLock, type ReentrantLockHandle } from './reentrant-lock.ts';
export { Semaphore, type SemaphoreHandle } from './semaphore.ts';

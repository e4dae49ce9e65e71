export {
  type CacheLoadOptions,
  type CacheStats,
  type CacheWriteOptions,
  ConcurrentCache,
  type ConcurrentCacheHandle,
} from './concurrent-cache.ts';
export type { ConcurrentCacheOptions } from './open.ts';

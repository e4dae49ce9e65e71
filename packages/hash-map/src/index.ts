export {
  ConcurrentHashMap,
  type ConcurrentHashMapHandle,
  type ConcurrentHashMapOptions,
} from './concurrent-hash-map.ts';
export { ConcurrentHashSet, type ConcurrentHashSetHandle } from './concurrent-hash-set.ts';
export type { ConcurrentHashSetOptions } from './open.ts';

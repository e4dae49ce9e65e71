export { CopyOnWriteArrayList, type CopyOnWriteArrayListHandle } from './copy-on-write-array-list.ts';
export { CopyOnWriteArraySet, type CopyOnWriteArraySetHandle } from './copy-on-write-array-set.ts';
export { CopyOnWriteMap, type CopyOnWriteMapHandle, type CopyOnWriteMapOptions } from './copy-on-write-map.ts';
export type { CopyOnWriteOptions } from './open.ts';

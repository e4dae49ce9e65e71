import type { MapContender } from '../../workloads/map.ts';

/** Not shared: each thread has a whole `Map` of its own, and sees no other's writes. It shows what sharing costs. */
export const nativeMap: MapContender = {
  name: 'Map',
  skip: ({ mix }, threads) => (mix === undefined && threads > 1 ? 'several threads cannot fill one Map' : undefined),
  open: () => new Map(),
};

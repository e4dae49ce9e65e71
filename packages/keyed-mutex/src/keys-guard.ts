import type { LockGuard } from '@latchless/locks';

/** One hold on all the keys of a `lockAll`. Its `ownerDied` says whether there are any `diedKeys`. */
export interface KeysGuard<K> extends LockGuard {
  /** The keys whose holder died with them, in the order in which they were given. */
  readonly diedKeys: K[];
}

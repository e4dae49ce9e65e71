/* What a task's context and forks need of the run and the server above them. */
import type { Opened } from '../open.ts';
import type { Claim } from '../protocol/taker.ts';
import type { Site } from './site.ts';
import type { Tasks } from './tasks.ts';

export interface Serving {
  readonly opened: Opened;
  readonly site: Site;
  readonly tasks: Tasks;
  readonly state: unknown;
  /** Its runs that have a place. */
  running: number;
  /** The stolen forks that are running on top of a waiting `join`. */
  readonly nested: number;
  /** Whether a task that waits in `join` may run the forks of others. */
  maySteal(): boolean;
  /** Takes a fork for such a task, and gives the function that runs it. */
  steal(): (() => void) | undefined;
}

export interface Running {
  readonly server: Serving;
  readonly claim: Claim;
  readonly isBatch: boolean;
  isCancelled(): boolean;
}

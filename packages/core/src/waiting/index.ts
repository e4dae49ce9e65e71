export { unwatchAbort, watchAbort } from './abort.ts';
export { backOff } from './back-off.ts';
export { requireBlocking } from './blocking.ts';
export { EventCount, FlaggedWord, type Gate } from './gates.ts';
export {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  type Limit,
  limitOf,
  NO_LIMIT,
  type WaitOptions,
} from './limit.ts';
export { nextTurn } from './timer.ts';
export { waitFor } from './wait.ts';
export { hasAsyncWaiters, waitForAsync } from './wait-async.ts';

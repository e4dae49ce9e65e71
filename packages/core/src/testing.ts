/* `@latchless/core/testing`: for tests and the checker. No shipped module imports it. */
export { retune, type Tuning } from './base/tuning.ts';
export { IN_DOUBT } from './memory/memory.ts';
export { forgetShields, inProgress, tidyThread } from './reclamation/thread-shields.ts';
export { loaded } from './waiting/timer.ts';

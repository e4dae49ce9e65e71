/* `@latchless/core/waiting`: clocks, and the parts of a wait, for structures that need more than `waitFor`. */
export { now, processTime } from './base/clock.ts';
export { requireStack } from './base/stack.ts';
export type { WaitOutcome } from './memory/memory.ts';
export { unwatchAbort, watchAbort } from './waiting/abort.ts';
export { requireBlocking } from './waiting/blocking.ts';
export { limitOf, NO_LIMIT, timedOut } from './waiting/limit.ts';
export { nextTurn } from './waiting/next-turn.ts';
export { RelayEventCount } from './waiting/relay-event-count.ts';
export { type Polled, SOURCE, type Source } from './waiting/source.ts';
export { type Feed, Taker } from './waiting/taker.ts';
export { watchTimeout } from './waiting/timeout.ts';
export { after } from './waiting/timer.ts';
export { hasAsyncWaiters, serveAsyncWaiters } from './waiting/wait-async.ts';
export { FlaggedWord, type WaitWord } from './waiting/wait-words.ts';

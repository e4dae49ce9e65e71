/* `@latchless/locks/parts`: the word, the waiting and the fairness of a mutex, for a lock that keeps its word elsewhere. */
export { Contender } from './contender.ts';
export { enableUsing } from './guard.ts';
export { type Identity, identityAt } from './identity.ts';
export { DIED, GATE, OWNER, OWNER_SHIFT, SLEEPERS, STARVING } from './layout.ts';
export { admits, type Mode, NORMAL_MODE, requestWakeUp, STARVATION_MODE } from './state.ts';
export { markOf, openGate } from './turnstile.ts';

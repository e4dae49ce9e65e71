export { checkFunction, checkInteger, checkOptions } from './arguments.ts';
export { builtin } from './builtin.ts';
export { now, processTime } from './clock.ts';
export * from './errors.ts';
export { higher, lower } from './integers.ts';
export { show } from './show.ts';
export { requireStack } from './stack.ts';
export { ANONYMOUS, OWNER_LIMIT, ownerOf, thisOwner, threadState } from './thread.ts';
export { randomWord, type Tuning, tuning } from './tuning.ts';

/* `@latchless/core/internals`: details of threads, handles and the heap, each needed by a package or two. */
export { checkLeaseTime, checkTime } from './base/arguments.ts';
export { builtin } from './base/builtin.ts';
export { GeneratorBase } from './base/generator.ts';
export { lower } from './base/integers.ts';
export { isThenable } from './base/objects.ts';
export { OWNER_LIMIT, ownerOf, threadState } from './base/thread.ts';
export { randomWord } from './base/tuning.ts';
export { BLOCK_LINK, HEAP_START } from './memory/layout.ts';
export { prefetch } from './memory/prefetch.ts';
export { isTooLongToPin } from './reclamation/thread-shields.ts';
export { COLLECTION_BYTES, checkMaxBytes, REFERENCE_BYTES } from './structure/handle.ts';
export { INSPECT, Inspectable, isPlain } from './structure/inspectable.ts';
export { findIn, hasId, isHandle, isStructure, replaceIn, strandedIn } from './structure/tree.ts';

/* What the author of a structure needs. docs/core.md describes every name, and lists the entries beside this one. */
// biome-ignore-all assist/source/organizeImports: the names are grouped by purpose.

// The public class
export { checkFunction, checkInteger, checkOptions } from './base/arguments.ts';
export { show } from './base/show.ts';
export { Attachment, createFixed, createGrowable, type Handle, openHandle } from './structure/handle.ts';
export { Opened } from './structure/opened.ts';
export { firstItems, type Preview } from './structure/inspectable.ts';
export { Structure } from './structure/structure.ts';

// Codecs
export { codecs, coderOf } from './codecs/codecs.ts';
export { type Codec, Coder } from './codecs/coder.ts';
export { type Descriptor, describeCoder, resolveCoder } from './codecs/descriptor.ts';

// Shared memory
export { blockWords } from './heap/heap.ts';
export { type Address, BLOCK_WORDS, BODY, FIXED_START, LINE, NIL, ROOT } from './memory/layout.ts';
export { Memory } from './memory/memory.ts';

// Allocation and reclamation
export { OutOfMemoryError } from './base/errors.ts';
export { pause } from './memory/patience.ts';
export { regionFull } from './reclamation/allocator.ts';
export { MOST_REPLACED, WITH_CHAIN, WITH_LIST, WITH_PARTS } from './reclamation/journal.ts';
export { type MemoryStats, Region } from './reclamation/region.ts';
export { Shield } from './reclamation/shield.ts';

// Encoded values in shared memory
export { blockOf, MARK, type Word } from './memory/tags.ts';
export { allocateEncoded } from './values/blocks.ts';
export { copyEncoded, type Encoded } from './values/encoded.ts';
export { readEncoded } from './values/read-encoded.ts';
export { inlineWord, loadWord, storeWord } from './values/word.ts';
export { encodedWords, writeEncoded } from './values/write-encoded.ts';

// Waiting
export { backOff } from './waiting/back-off.ts';
export { type AsyncWaitOptions, asyncLimit, blockingLimit, type Limit, type WaitOptions } from './waiting/limit.ts';
export { waitFor } from './waiting/wait.ts';
export { waitForAsync } from './waiting/wait-async.ts';
export { EventCount } from './waiting/wait-words.ts';

// Threads and thresholds
export { ANONYMOUS, thisOwner } from './base/thread.ts';
export { basicTuning, tuning } from './base/tuning.ts';

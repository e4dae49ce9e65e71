export { checkFunction, checkInteger, checkOptions } from './base/arguments.ts';
export * from './base/errors.ts';
export { randomWord } from './base/random.ts';
export { show } from './base/show.ts';
export { tuning } from './base/tuning.ts';
export { type Codecs, type CodecType, codecs, coderOf } from './codecs/codecs.ts';
export { type Codec, Coder, type CustomCodec } from './codecs/coder.ts';
export { type Descriptor, describeCoder, resolveCoder } from './codecs/descriptor.ts';
export { equalAtoms } from './codecs/equal.ts';
export { blockWords } from './heap/heap.ts';
export { type Address, BLOCK_WORDS, BODY, FIXED_START, HEAP_START, LINE, NIL, ROOT } from './memory/layout.ts';
export { Memory } from './memory/memory.ts';
export { pause } from './memory/patience.ts';
export { Pin } from './reclamation/pin.ts';
export { type MemoryStats, Region } from './reclamation/region.ts';
export { regionFull, Shield } from './reclamation/shield.ts';
export {
  COLLECTION_BYTES,
  checkMaxBytes,
  createFixed,
  createGrowable,
  type Handle,
  openHandle,
  REFERENCE_BYTES,
  Shared,
} from './structure/handle.ts';
export { beginUpdate, endUpdate, refuseReentry } from './structure/reentry.ts';
export { firstItems, INSPECT, type Preview, Structure } from './structure/structure.ts';
export { type Atom, copyAtom, identicalAtoms, Serialized } from './values/atom.ts';
export {
  atomWords,
  compareStoredString,
  isStoredNumber,
  isStoredString,
  packAtom,
  readAtom,
  SCALAR_WORDS,
  storedEquals,
  storedWords,
  writeAtom,
} from './values/atom-storage.ts';
export { PACKED_UNITS, packingRoom } from './values/text-storage.ts';
export * from './values/word.ts';
export { backOff } from './waiting/back-off.ts';
export { requireBlocking } from './waiting/blocking.ts';
export { EventCount, FlaggedWord, type Gate } from './waiting/gates.ts';
export {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  type Limit,
  NO_LIMIT,
  type WaitOptions,
} from './waiting/limit.ts';
export { waitFor } from './waiting/wait.ts';
export { hasAsyncWaiters, waitForAsync } from './waiting/wait-async.ts';

export { checkFunction, checkInteger, checkOptions } from './arguments.ts';
export { type Atom, copyAtom, identicalAtoms, Serialized } from './atom.ts';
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
} from './atom-storage.ts';
export { type Codecs, type CodecType, codecs, coderOf } from './codecs/codecs.ts';
export { type Codec, Coder, type CustomCodec } from './codecs/coder.ts';
export { type Descriptor, describeCoder, resolveCoder } from './codecs/descriptor.ts';
export { equalAtoms } from './codecs/equal.ts';
export * from './errors.ts';
export { Guard, regionFull } from './guard.ts';
export {
  COLLECTION_BYTES,
  checkMaxBytes,
  createFixed,
  createGrowable,
  type Handle,
  openHandle,
  REFERENCE_BYTES,
  Shared,
} from './handle.ts';
export { blockWords } from './heap.ts';
export { type Address, BLOCK_WORDS, BODY, FIXED_START, HEAP_START, LINE, NIL, ROOT } from './layout.ts';
export { Memory } from './memory.ts';
export { pause } from './patience.ts';
export { Pin } from './pin.ts';
export { randomWord } from './random.ts';
export { beginUpdate, endUpdate, refuseReentry } from './reentry.ts';
export { type MemoryStats, Region } from './region.ts';
export { show } from './show.ts';
export { firstItems, INSPECT, type Preview, Structure } from './structure.ts';
export { PACKED_UNITS, packingRoom } from './text-storage.ts';
export { tuning } from './tuning.ts';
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
export * from './word.ts';

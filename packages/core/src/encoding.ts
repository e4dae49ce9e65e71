/* `@latchless/core/encoding`: for structures that compare or read values where they lie, without decoding them. */
export type { Codecs, CodecType, OptionalCodec } from './codecs/codecs.ts';
export type { CustomCodec } from './codecs/coder.ts';
export { paysToCompile } from './codecs/compile.ts';
export { withCustomCodecs } from './codecs/descriptor.ts';
export { digestOf } from './codecs/digest.ts';
export { equalEncoded } from './codecs/equal.ts';
export { compileFlatStruct, type FlatStruct, isFlatStruct } from './codecs/flat-struct.ts';
export { serialize } from './codecs/serialize.ts';
export { decodeThrown, encodeThrown } from './codecs/thrown.ts';
export { hasParts, topOf } from './heap/parts.ts';
export { overlay } from './memory/overlay.ts';
export { INLINE } from './memory/tags.ts';
export { allocateWords } from './values/blocks.ts';
export { identicalEncoded, Serialized } from './values/encoded.ts';
export { isBareEncoded, SCALAR_WORDS } from './values/encoded-layout.ts';
export { fillParts, joinParts, partsMatch, STUB_WORDS, scratchFor, wordsInParts } from './values/parts.ts';
export {
  compareStoredString,
  isStoredNumber,
  isStoredString,
  storedEquals,
  storedLong,
  storedWords,
} from './values/read-encoded.ts';
export { narrowOut } from './values/text-copies.ts';
export { freeWord, inlineValue } from './values/word.ts';

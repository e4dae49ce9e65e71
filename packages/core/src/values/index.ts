export { copyEncoded, type Encoded, identicalEncoded, Serialized } from './encoded.ts';
export { isBareEncoded, SCALAR_WORDS } from './encoded-layout.ts';
export { KeyRoom } from './key-room.ts';
export {
  compareStoredString,
  isStoredNumber,
  isStoredString,
  readEncoded,
  storedEquals,
  storedNumber,
  storedWords,
} from './read-encoded.ts';
export * from './word.ts';
export { encodedWords, writeEncoded } from './write-encoded.ts';

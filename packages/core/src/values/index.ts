export { type Atom, copyAtom, identicalAtoms, Serialized } from './atom.ts';
export {
  atomWords,
  compareStoredString,
  isBareAtom,
  isStoredNumber,
  isStoredString,
  readAtom,
  SCALAR_WORDS,
  storedEquals,
  storedWords,
  writeAtom,
} from './atom-storage.ts';
export { KeyRoom } from './key-room.ts';
export * from './word.ts';

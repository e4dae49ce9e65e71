export { type Atom, copyAtom, identicalAtoms, Serialized } from './atom.ts';
export { isBareAtom, SCALAR_WORDS } from './atom-layout.ts';
export { KeyRoom } from './key-room.ts';
export {
  compareStoredString,
  isStoredNumber,
  isStoredString,
  readAtom,
  storedEquals,
  storedNumber,
  storedWords,
} from './read-atom.ts';
export * from './word.ts';
export { atomWords, writeAtom } from './write-atom.ts';

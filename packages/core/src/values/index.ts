export { type Atom, copyAtom, identicalAtoms, Serialized } from './atom.ts';
export {
  atomWords,
  compareStoredString,
  isBareAtom,
  isStoredNumber,
  isStoredString,
  packAtom,
  readAtom,
  SCALAR_WORDS,
  storedEquals,
  storedWords,
  writeAtom,
} from './atom-storage.ts';
export { KeyRoom } from './key-room.ts';
export { PACKED_UNITS, packingRoom } from './text-storage.ts';
export * from './word.ts';

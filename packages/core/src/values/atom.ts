/*
 * Atoms: values after their codec has checked them, and before they are stored.
 *
 * An atom is private and immutable, and storing or comparing one runs no user code. So a structure encodes before it
 * takes a shield and decodes after it has let go, and one storage layer serves every codec.
 */

/** An object of the structured codec, as text. */
export class Serialized {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** An array is the fields of a struct. */
export type Atom = number | string | bigint | boolean | null | Uint8Array | Serialized | readonly Atom[];

/** Whether two atoms decode to the very same thing: 0 is not -0 here, and the order of properties counts. */
export function identicalAtoms(a: Atom, b: Atom): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (a instanceof Serialized || b instanceof Serialized) return (a as Serialized).text === (b as Serialized).text;
  if (a.length !== b.length || Array.isArray(a) !== Array.isArray(b)) return false;
  for (let i = 0; i < a.length; i++) {
    if (a[i] !== b[i] || a[i] === 0) if (!identicalAtoms(a[i] as Atom, b[i] as Atom)) return false;
  }
  return true;
}

/** An atom that shares no bytes with `atom`: decode this one if `atom` is still needed afterwards. */
export function copyAtom(atom: Atom): Atom {
  if (typeof atom !== 'object') return atom;
  return atom instanceof Uint8Array ? new Uint8Array(atom) : Array.isArray(atom) ? atom.map(copyAtom) : atom;
}

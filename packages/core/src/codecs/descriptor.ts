/* Codecs on their way through a handle. */
import { coderOf, compound, compoundName, simpleCoder } from './codecs.ts';
import type { Codec, Coder } from './coder.ts';
import type { CompoundKind } from './schema.ts';

type FieldDescriptors = readonly (readonly [name: string, descriptor: Descriptor])[];

/** A codec's name, a struct's fields, or the kind and fields of another compound. */
export type Descriptor = string | FieldDescriptors | { readonly kind: CompoundKind; readonly fields: FieldDescriptors };

export function describeCoder({ kind, name, fields }: Coder): Descriptor {
  if (kind === 'custom' || kind === name) return name;
  const described = fields.map(([name, field]) => [name, describeCoder(field)] as const);
  return kind === 'struct' ? described : { kind: kind as CompoundKind, fields: described };
}

let findCustom: ((name: string) => Coder) | undefined;

/** Calls `open` with custom codecs, at any depth, found by `find`, which throws if it has none of that name. */
export function withCustomCodecs<T>(find: (name: string) => Coder, open: () => T): T {
  const outer = findCustom;
  findCustom = find;
  try {
    return open();
  } finally {
    findCustom = outer;
  }
}

/** The coder for the option `role` of a handle: the one that `attach` was `given`, checked by name, or a built-in. */
export function resolveCoder<T>(role: string, descriptor: Descriptor, given: Codec<T> | undefined): Coder<T> {
  if (given === undefined) return buildCoder(role, descriptor) as Coder<T>;
  const coder = coderOf(role, given);
  if (JSON.stringify(describeCoder(coder)) === JSON.stringify(descriptor)) return coder;
  throw new TypeError(`attach was given the ${role} codec ${coder.name}, but the handle's is ${nameOf(descriptor)}`);
}

function buildCoder(role: string, descriptor: Descriptor): Coder {
  if (typeof descriptor !== 'string') {
    const { kind, fields } = partsOf(descriptor);
    return compound(
      kind,
      fields.map(([name, field]) => [name, buildCoder(role, field)]),
    );
  }
  const coder = simpleCoder(descriptor) ?? findCustom?.(descriptor);
  if (coder !== undefined) return coder;
  throw new TypeError(`The codec ${descriptor} cannot travel in a handle: call attach(handle, { ${role}: codec })`);
}

function nameOf(descriptor: Descriptor): string {
  if (typeof descriptor === 'string') return descriptor;
  const { kind, fields } = partsOf(descriptor);
  return compoundName(
    kind,
    fields.map(([name, field]) => [name, { name: nameOf(field) }]),
  );
}

function partsOf(descriptor: Exclude<Descriptor, string>): { kind: CompoundKind; fields: FieldDescriptors } {
  return 'kind' in descriptor ? descriptor : { kind: 'struct', fields: descriptor };
}

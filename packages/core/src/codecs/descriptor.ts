/* Codecs on their way through a handle. */
import { codecs, coderOf, structOf } from './codecs.ts';
import type { Codec, Coder } from './coder.ts';

/** A codec's name, or a struct's fields. */
export type Descriptor = string | readonly (readonly [name: string, descriptor: Descriptor])[];

export function describeCoder(coder: Coder): Descriptor {
  return coder.kind === 'struct' ? coder.fields.map(([name, field]) => [name, describeCoder(field)]) : coder.name;
}

/** The coder for the option `role` of a handle: the one that `attach` was `given`, checked by name, or a built-in. */
export function resolveCoder<T>(role: string, descriptor: Descriptor, given: Codec<T> | undefined): Coder<T> {
  if (given === undefined) return builtIn(role, descriptor) as Coder<T>;
  const coder = coderOf(role, given);
  if (JSON.stringify(describeCoder(coder)) === JSON.stringify(descriptor)) return coder;
  throw new TypeError(`attach was given the ${role} codec ${coder.name}, but the handle's is ${nameOf(descriptor)}`);
}

function builtIn(role: string, descriptor: Descriptor): Coder {
  if (typeof descriptor !== 'string') return structOf(descriptor.map(([name, field]) => [name, builtIn(role, field)]));
  if (descriptor.startsWith('custom(')) {
    throw new TypeError(`The codec ${descriptor} cannot travel in a handle: call attach(handle, { ${role}: codec })`);
  }
  return (descriptor === 'structured' ? codecs.structured() : codecs[descriptor as 'int32']) as Coder;
}

function nameOf(descriptor: Descriptor): string {
  if (typeof descriptor === 'string') return descriptor;
  return `struct({ ${descriptor.map(([name, field]) => `${name}: ${nameOf(field)}`).join(', ')} })`;
}

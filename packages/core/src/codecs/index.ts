export { type Codecs, type CodecType, codecs, coderOf } from './codecs.ts';
export { type Codec, Coder, type CustomCodec } from './coder.ts';
export { buildCoder, type Descriptor, describeCoder, resolveCoder } from './descriptor.ts';
export { equalAtoms } from './equal.ts';

export { type Codecs, type CodecType, codecs, coderOf, type OptionalCodec } from './codecs.ts';
export { type Codec, Coder, type CustomCodec } from './coder.ts';
export { paysToCompile } from './compile.ts';
export { type Descriptor, describeCoder, resolveCoder, withCustomCodecs } from './descriptor.ts';
export { contentsOf } from './deserialize.ts';
export { equalEncoded } from './equal.ts';
export { compileFlatStruct, type FlatStruct, isFlatStruct } from './flat-struct.ts';

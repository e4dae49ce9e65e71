import { type Codec, codecs } from 'latchless';
import { payloads } from '../workloads/payloads.ts';

const NAMES: Record<string, 'int32' | 'float64' | 'string' | 'bytes'> = {
  int32: 'int32',
  float64: 'float64',
  string: 'string',
  'long-string': 'string',
  latin1: 'string',
  utf16: 'string',
  bytes: 'bytes',
};

/** For a kind of key or value, or a payload. Objects use `structured`, so that no contender is told their shape. */
export function codecFor<T = unknown>(kind: string): Codec<T> {
  const name = NAMES[payloads[kind]?.form ?? kind];
  return (name === undefined ? codecs.structured() : codecs[name]) as Codec<T>;
}

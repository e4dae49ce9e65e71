import { type Codec, codecs } from 'latchless';
import type { ValueKind } from '../workloads/data.ts';

/** Objects use `structured`, the default, so that no contender is told their shape. */
export function codecFor<T = unknown>(kind: ValueKind): Codec<T> {
  return (kind === 'object' ? codecs.structured() : codecs[kind]) as Codec<T>;
}

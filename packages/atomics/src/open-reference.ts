/* Making and attaching whatever holds references. */
import {
  type Address,
  type Attachment,
  BODY,
  type Codec,
  checkOptions,
  coderOf,
  createGrowable,
  type Descriptor,
  describeCoder,
  type Region,
  ROOT,
  resolveCoder,
} from '@latchless/core';
import { REFERENCE_BYTES } from '@latchless/core/internals';
import { Place } from './cells.ts';
import { openVariable, type VariableDetails } from './open.ts';
import type { ReferenceCells } from './reference-cells.ts';
import { referenceCells } from './struct-cells.ts';

/** The options of the classes that hold references. */
export interface AtomicReferenceOptions<V> {
  /** The codec of the value, by default `structured`. A reference can be `null` whatever its codec. */
  value?: Codec<V>;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 64 MiB, or 1 GiB for an array. It is taken as needed. */
  maxBytes?: number;
}

export interface ReferenceDetails extends VariableDetails {
  readonly value: Descriptor;
  readonly length?: number;
}

export type ReferencePlace<V> = Place<ReferenceCells<V>>;

/** A new region with an unset reference at `ROOT`. */
export function createReference<V>(
  kind: string,
  options: AtomicReferenceOptions<V> | undefined,
  defaultBytes: number = REFERENCE_BYTES,
  length?: number,
): ReferencePlace<V> {
  const { value, maxBytes } = checkOptions(kind, options, ['value', 'maxBytes']);
  const coder = coderOf('value', value);
  const attachment = createGrowable<ReferenceDetails>(
    kind,
    maxBytes,
    { value: describeCoder(coder), length },
    defaultBytes,
  );
  return new Place(attachment, referenceCells(attachment, coder), ROOT);
}

export function attachReference<V>(kind: string, handle: unknown, options?: { value?: Codec<V> }): ReferencePlace<V> {
  const given = checkOptions('attach', options, ['value']).value;
  const attachment: Attachment<ReferenceDetails> = openVariable(kind, handle);
  const { value, field = ROOT } = attachment.handle.details;
  return new Place(attachment, referenceCells(attachment, resolveCoder('value', value, given)), field);
}

/** Gives a new region `words` zeroed words for good, and notes their even position at `ROOT`. */
export function allocateCells(region: Region, words: number): void {
  const shield = region.enter();
  try {
    const block: Address = shield.allocate(words);
    region.memory.clear(block + BODY, words);
    region.memory.write(ROOT, block + BODY);
    shield.disown();
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

/* Making and attaching single variables. Nothing here may pull in the codecs or the allocator. */
import { Attachment, createFixed, FIXED_START, type Memory, openHandle } from '@latchless/core';
import { type Cells, Place } from './cells.ts';

export const STRUCT = 'AtomicStruct';

/** What the handle of a single variable carries. */
export interface VariableDetails {
  /** The position of the cell, if it is a field in the buffer of an `AtomicStruct`. */
  readonly field?: number;
}

export type CellsClass<C> = new (memory: Memory) => C;

/** Opens the handle of a variable, which has a buffer of its own or is a field of a struct. */
export function openVariable<D extends VariableDetails | undefined>(kind: string, handle: unknown): Attachment<D> {
  const raw = Object(handle) as { latchless?: string; buffer?: unknown; details?: D };
  if (raw.latchless !== kind || raw.details?.field === undefined) return openHandle<D>(kind, handle);
  return new Attachment(kind, openHandle(STRUCT, { ...raw, latchless: STRUCT }).memory, raw.details);
}

/** The place that `attach` passed as `initial`, or a new scalar that holds `initial`. */
export function scalarPlace<V, C extends Cells<V>>(kind: string, Class: CellsClass<C>, initial: V): Place<C> {
  if (initial instanceof Place) return initial;
  const attachment = createFixed(kind, 2);
  const cells = new Class(attachment.memory);
  cells.set(FIXED_START, initial);
  return new Place(attachment, cells, FIXED_START);
}

/** The place behind the handle of a scalar, typed to pass for a constructor's argument. */
export function attachScalar<C>(kind: string, Class: CellsClass<C>, handle: unknown): never {
  const attachment = openVariable<VariableDetails | undefined>(kind, handle);
  return new Place(attachment, new Class(attachment.memory), attachment.handle.details?.field ?? FIXED_START) as never;
}

/* A row is the cells of an atomic array, side by side. */
import { type Attachment, checkInteger, createFixed, FIXED_START, openHandle, show } from '@latchless/core';
import type { Cells } from './cells.ts';
import type { CellsClass } from './open.ts';

/** 2 GiB of 64-bit cells, which keeps every position a small integer. */
const MAX_LENGTH = 0x10000000;

/** `attach` passes this to a constructor in place of its arguments. */
export class Row<C> {
  readonly attachment: Attachment<unknown>;
  readonly cells: C;
  readonly length: number;
  private readonly start: number;
  private readonly width: number;

  constructor(attachment: Attachment<unknown>, cells: C, start: number, width: number, length: number) {
    this.attachment = attachment;
    this.cells = cells;
    this.length = length;
    this.start = start;
    this.width = width;
  }

  /** The position of an element. */
  at(index: number): number {
    if (typeof index !== 'number' || index >>> 0 !== index || index >= this.length) throw this.refusal(index);
    return this.start + index * this.width;
  }

  private refusal(index: unknown): Error {
    return typeof index === 'number'
      ? new RangeError(`There is no index ${index} in an array of length ${this.length}`)
      : new TypeError(`The index must be a number, not ${show(index)}`);
  }
}

/** The row that `attach` passed as `lengthOrItems`, or a new one from `create`, filled. */
export function rowOf<V, C extends Cells<V>>(
  kind: string,
  lengthOrItems: number | Iterable<V>,
  create: (length: number) => Row<C>,
): Row<C> {
  if (lengthOrItems instanceof Row) return lengthOrItems;
  if (typeof lengthOrItems === 'number') return create(checkInteger('The length', lengthOrItems, 0, MAX_LENGTH));
  if (typeof lengthOrItems !== 'object' || typeof lengthOrItems?.[Symbol.iterator] !== 'function') {
    throw new TypeError(`${kind} takes a length or an iterable of items, not ${show(lengthOrItems)}`);
  }
  const items = [...lengthOrItems];
  const row = create(checkInteger('The length', items.length, 0, MAX_LENGTH));
  for (let index = 0; index < items.length; index++) row.cells.set(row.at(index), items[index] as V);
  return row;
}

/** As `rowOf`, in a fixed buffer with `width` words for each cell. */
export function scalarRow<V, C extends Cells<V>>(
  kind: string,
  Class: CellsClass<C>,
  width: number,
  lengthOrItems: number | Iterable<V>,
): Row<C> {
  return rowOf(kind, lengthOrItems, (length) => fixedRow(createFixed(kind, length * width, length), Class, width));
}

/** The row behind a handle, typed to pass for a constructor's argument. */
export function attachScalarRow<C>(kind: string, Class: CellsClass<C>, width: number, handle: unknown): never {
  return fixedRow(openHandle<number>(kind, handle), Class, width) as never;
}

function fixedRow<C>(attachment: Attachment<number>, Class: CellsClass<C>, width: number): Row<C> {
  return new Row(attachment, new Class(attachment.memory), FIXED_START, width, attachment.handle.details);
}

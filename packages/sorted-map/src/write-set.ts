/*
 * The writes of a transaction, in private memory. Those with a value are in the order of their keys: a sorted list of
 * short sorted pages. Deletes are kept apart, so that a range need not step over them.
 */
import type { Encoded } from '@latchless/core';
import type { KeyText } from './key.ts';

export interface Write {
  readonly text: KeyText;
  readonly key: Encoded;
  /** `undefined` deletes. */
  readonly value: Encoded | undefined;
  /** The least that it adds to the words that the map needs. */
  readonly words: number;
  /** Whether it may allocate more than it frees. */
  readonly grows: boolean;
}

/** An insert moves half a page, and a page that splits moves half the list. */
const PAGE_WRITES = 256;

export class WriteSet {
  /** The sum of the writes' `words`. */
  words = 0;
  /** No page is empty. */
  private readonly pages: Write[][] = [];
  private readonly deletes: Map<KeyText, Write> = new Map();

  get isEmpty(): boolean {
    return this.pages.length === 0 && this.deletes.size === 0;
  }

  get(text: KeyText): Write | undefined {
    const write = this.nearest(text, true, false);
    return write?.text === text ? write : this.deletes.size === 0 ? undefined : this.deletes.get(text);
  }

  /** Adds a write, in place of any other to its key. */
  put(write: Write): void {
    const { pages, deletes } = this;
    const { text, value } = write;
    const number = this.pageOf(text, false);
    const page = pages[number] ?? [];
    const index = countBefore(page, text, false);
    const replaced = page[index]?.text === text ? page[index] : undefined;
    this.words += write.words - (replaced?.words ?? 0);
    if (value === undefined) {
      deletes.set(text, write);
      if (replaced !== undefined) page.splice(index, 1);
    } else {
      if (deletes.size > 0) deletes.delete(text);
      page.splice(index, replaced === undefined ? 0 : 1, write);
    }
    const half = PAGE_WRITES >> 1;
    if (page.length > PAGE_WRITES) pages.splice(number, 1, page.slice(0, half), page.slice(half));
    else if (page.length > 0) pages[number] = page;
    else pages.splice(number, 1);
  }

  /** The write with the least key, or with `reverse` the greatest. This and `nearest` leave out deletes. */
  first(reverse: boolean): Write | undefined {
    return reverse ? this.pages.at(-1)?.at(-1) : this.pages[0]?.[0];
  }

  /** The first write past `text`, or at it if `inclusive`, in the direction that `reverse` gives. */
  nearest(text: KeyText, inclusive: boolean, reverse: boolean): Write | undefined {
    const number = this.pageOf(text, inclusive === reverse);
    const page = this.pages[number];
    if (page === undefined) return undefined;
    const index = countBefore(page, text, inclusive === reverse);
    if (!reverse) return page[index];
    return index > 0 ? page[index - 1] : this.pages[number - 1]?.at(-1);
  }

  /** All the writes, in order. */
  toArray(): readonly Write[] {
    const writes: Write[] = [];
    for (const page of this.pages) for (const write of page) writes.push(write);
    if (this.deletes.size === 0) return writes;
    return [...writes, ...this.deletes.values()].sort((a, b) => (a.text < b.text ? -1 : 1));
  }

  /** The first page that does not lie wholly before `text`, or else the last. */
  private pageOf(text: KeyText, orAt: boolean): number {
    let low = 0;
    for (let high = this.pages.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (isBefore(this.pages[middle]?.at(-1) as Write, text, orAt)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function countBefore(page: readonly Write[], text: KeyText, orAt: boolean): number {
  let low = 0;
  for (let high = page.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (isBefore(page[middle] as Write, text, orAt)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function isBefore(write: Write, text: KeyText, orAt: boolean): boolean {
  return orAt ? write.text <= text : write.text < text;
}

/* The writes of a transaction, in private memory and in the order of their keys: a sorted list of short sorted pages. */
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

  get isEmpty(): boolean {
    return this.pages.length === 0;
  }

  get(text: KeyText): Write | undefined {
    const write = this.nearest(text, true, false);
    return write?.text === text ? write : undefined;
  }

  /** Adds a write, in place of any other to its key. */
  put(write: Write): void {
    const { pages } = this;
    const number = this.pageOf(write.text, false);
    const page = pages[number];
    if (page === undefined) {
      pages.push([write]);
      this.words = write.words;
      return;
    }
    const index = countBefore(page, write.text, false);
    const [replaced] = page.splice(index, page[index]?.text === write.text ? 1 : 0, write);
    this.words += write.words - (replaced?.words ?? 0);
    const half = PAGE_WRITES >> 1;
    if (page.length > PAGE_WRITES) pages.splice(number, 1, page.slice(0, half), page.slice(half));
  }

  /** The write with the least key, or with `reverse` the greatest. */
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

  toArray(): readonly Write[] {
    const writes: Write[] = [];
    for (const page of this.pages) for (const write of page) writes.push(write);
    return writes;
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

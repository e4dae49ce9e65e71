/* The public iterator. It reads a batch ahead, and reads the rest again if this thread writes to the map meanwhile. */
import { copyEncoded, type Encoded, tuning } from '@latchless/core';
import { GeneratorBase } from '@latchless/core/internals';
import { BATCH_GROWTH, type Cursor } from './reader.ts';
import { cursorOf, type Span } from './span.ts';
import type { Tree } from './tree.ts';

/** What an iterator gives. */
export type Parts = 'keys' | 'values' | 'entries';

export class RangeIterator extends GeneratorBase {
  readonly #tree: Tree;
  readonly #parts: Parts;
  readonly #cursor: Cursor;
  /** How many entries may still follow the batch, and how many the next batch may have. */
  #left: number;
  #most: number;
  /** The batch is the first `count` of these, of which `given` have been. */
  readonly #keys: Encoded[];
  readonly #values: Encoded[] | undefined;
  #count = 0;
  #given = 0;
  /** The count of this thread's writes when the batch was read. */
  #writes = 0;

  constructor(tree: Tree, span: Span, parts: Parts) {
    super();
    this.#tree = tree;
    this.#parts = parts;
    this.#cursor = cursorOf(span);
    this.#left = span.limit;
    this.#most = span.limit === Infinity ? tuning.firstRangeBatch : span.limit;
    const room = Math.min(span.limit, tree.layout.capacity);
    this.#keys = new Array(room);
    this.#values = parts === 'keys' ? undefined : new Array(room);
  }

  next(): IteratorResult<unknown, undefined> {
    const isReady = this.#given < this.#count && this.#tree.ownWrites.count === this.#writes;
    const done = !isReady && !this.#readBatch();
    return { value: done ? undefined : this.#decode(this.#given++), done } as IteratorResult<unknown, undefined>;
  }

  return(value?: undefined): IteratorResult<unknown, undefined> {
    this.#end();
    return { value, done: true };
  }

  throw(error: unknown): never {
    this.#end();
    throw error;
  }

  #decode(index: number): unknown {
    const { keys, values } = this.#tree;
    const parts = this.#parts;
    // The loop may change the bytes that it is given, and the walk may have to resume from this key.
    const key = parts === 'values' ? undefined : keys.decode(copyEncoded(this.#keys[index] as Encoded));
    if (parts === 'keys') return key;
    const value = values.decode(this.#values?.[index] as Encoded);
    return parts === 'values' ? value : [key, value];
  }

  /** False at the end. */
  #readBatch(): boolean {
    const tree = this.#tree;
    const cursor = this.#cursor;
    if (this.#given > 0 && tree.ownWrites.count !== this.#writes) {
      tree.resumeAfter(cursor, this.#keys[this.#given - 1] as Encoded);
      cursor.done = false;
      this.#left += this.#count - this.#given;
      this.#most = 1;
    }
    this.#writes = tree.ownWrites.count;
    this.#given = this.#count = 0;
    while (this.#count === 0 && this.#left > 0 && !cursor.done) {
      this.#count = tree.collect(cursor, Math.min(this.#most, this.#left), this.#keys, this.#values);
    }
    this.#left -= this.#count;
    this.#most *= BATCH_GROWTH;
    return this.#count > 0;
  }

  #end(): void {
    this.#left = this.#given = this.#count = 0;
  }
}

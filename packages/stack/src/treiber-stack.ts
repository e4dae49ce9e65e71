/*
 * The public class: it checks arguments and runs the codec. Values are encoded before the algorithm (stack.ts) is
 * called and decoded after it returns, so no user code runs under a shield.
 */
import {
  type Codec,
  type Coder,
  checkOptions,
  coderOf,
  createGrowable,
  type Descriptor,
  describeCoder,
  type Encoded,
  type Handle,
  type MemoryStats,
  Opened,
  openHandle,
  type Preview,
  resolveCoder,
  Structure,
} from '@latchless/core';
import { Stack } from './stack.ts';

const KIND = 'TreiberStack';

/** The handle of a {@link TreiberStack}. */
export type TreiberStackHandle<V> = Handle<'TreiberStack', V>;

/** The options of a {@link TreiberStack}. */
export interface TreiberStackOptions<V> {
  /** The codec of the items. By default they are `structured`. */
  value?: Codec<V>;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. It is taken only as needed. */
  maxBytes?: number;
}

/** A last-in, first-out stack that threads share. Every operation is linearizable and lock-free, and none waits. */
export class TreiberStack<V = unknown> extends Structure<TreiberStackHandle<V>> {
  readonly #stack: Stack;
  readonly #coder: Coder<V>;

  /** Makes an empty stack in new shared memory. */
  constructor(options?: TreiberStackOptions<V>) {
    const { attachment, coder } = options instanceof Opened ? (options as Opened<Descriptor, V>) : create(options);
    super(attachment);
    this.#stack = new Stack(attachment.memory);
    this.#coder = coder.within(attachment.memory);
  }

  /** The stack behind a handle. A custom codec must be passed again. */
  static attach<V>(handle: TreiberStackHandle<V>, options?: { value?: Codec<V> }): TreiberStack<V> {
    const { value } = checkOptions('attach', options, ['value']);
    const attachment = openHandle<Descriptor>(KIND, handle);
    const coder = resolveCoder('value', attachment.handle.details, value);
    return new TreiberStack<V>(new Opened(attachment, coder) as never);
  }

  /** The number of items. Always exact, even after a thread has died. */
  get size(): number {
    return this.#stack.look(0).size;
  }

  /** Whether there are no items. */
  get isEmpty(): boolean {
    return this.#stack.isEmpty();
  }

  /** Puts `item` on top. */
  push(item: V): void {
    // `borrow` encodes without a defensive copy, which is safe because the value is stored before this call returns.
    this.#stack.push(this.#coder.borrow(item));
  }

  /** Takes the top item, or gives `undefined` if there is none. */
  pop(): V | undefined {
    return this.#decode(this.#stack.pop());
  }

  /** The top item, which stays, or `undefined`. */
  peek(): V | undefined {
    return this.#decode(this.#stack.look(1).encodedValues[0]);
  }

  /** Takes every item in one step, top first. */
  drain(): V[] {
    return this.#stack.drain().map((encoded) => this.#coder.decode(encoded));
  }

  /** How much shared memory the stack takes. */
  stats(): MemoryStats {
    return this.#stack.region.stats();
  }

  /** @internal What `Structure` prints and compares. */
  protected preview(limit: number): Preview {
    const { size, encodedValues } = this.#stack.look(limit);
    return { contents: encodedValues.map((encoded) => this.#coder.decode(encoded)), size };
  }

  #decode(encoded: Encoded | undefined): V | undefined {
    return encoded === undefined ? undefined : this.#coder.decode(encoded);
  }
}

function create<V>(options: TreiberStackOptions<V> | undefined): Opened<Descriptor, V> {
  const { value, maxBytes } = checkOptions(KIND, options, ['value', 'maxBytes']);
  const coder = coderOf('value', value);
  return new Opened(createGrowable(KIND, maxBytes, describeCoder(coder)), coder);
}

import type { AsyncWaitOptions, Coder, Preview, WaitOptions } from '@latchless/core';
import { Inspectable } from '@latchless/core/internals';
import { SOURCE, type Source, Taker } from '@latchless/core/waiting';
import { Reader } from './reader.ts';

/**
 * One reader of a {@link Broadcast}, which `subscribe` makes. It belongs to its thread, and needs no ending.
 *
 * If messages were overwritten before it took them, its next call throws `LaggedError`, and the one after that goes on
 * from the oldest message that is kept. One that was made with `skip` just goes on.
 */
export class Subscription<V = unknown> extends Inspectable {
  readonly #reader: Reader;
  readonly #coder: Coder<V>;
  readonly #taker: Taker<V>;

  /** @internal */
  constructor(reader: Reader, coder: Coder<V>) {
    if (!(reader instanceof Reader)) throw new TypeError('A Subscription comes from the subscribe() of a Broadcast');
    super(reader.ring.region.memory.id + 1);
    this.#reader = reader;
    this.#coder = coder;
    this.#taker = new Taker(reader, coder, 'The broadcast is closed, and this subscription has had its last message');
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return 'Subscription';
  }

  /** The next message, or `undefined` at once if there is none. */
  poll(): V | undefined {
    const encoded = this.#reader.poll();
    return encoded === undefined ? undefined : this.#coder.decode(encoded);
  }

  /** The next message, blocking until there is one. Throws `TimeoutError`, or `ClosedError` at the end. */
  take(options?: WaitOptions): V {
    return this.#taker.take(options);
  }

  /** As {@link take}, without blocking. The calls on one subscription are served in order. */
  takeAsync(options?: AsyncWaitOptions): Promise<V> {
    return this.#taker.takeAsync(options);
  }

  /** For `for…of`: repeats {@link take} until the broadcast is closed and all is taken. `timeout` is per message. */
  consume(options?: WaitOptions): Generator<V, undefined, unknown> {
    return this.#taker.consume(options);
  }

  /** For `for await…of`: as {@link consume}, without blocking. The event loop runs even if messages never run out. */
  consumeAsync(options?: AsyncWaitOptions): AsyncGenerator<V, undefined, unknown> {
    return this.#taker.consumeAsync(options);
  }

  /** @internal */
  [SOURCE](): Source<V> {
    return this.#taker.source();
  }

  /** @internal The kept messages that it has yet to take. */
  protected preview(limit: number): Preview {
    const { size, encodedValues } = this.#reader.ring.look(this.#reader.position, limit);
    return { contents: encodedValues.map((encoded) => this.#coder.decode(encoded)), size };
  }
}

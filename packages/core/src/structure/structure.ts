import type { Attachment, Handle } from './handle.ts';
import { Inspectable } from './inspectable.ts';

/** What every shared structure has. */
export abstract class Structure<H extends Handle> extends Inspectable {
  readonly #handle: H;

  /** @internal `part` tells apart the structures that lie in one buffer. */
  constructor(shared: Attachment<unknown>, part = 0) {
    super(shared.memory.id + part);
    this.#handle = shared.handle as unknown as H;
  }

  /** Send this to another thread, and pass it to the class's `attach` there. */
  get handle(): H {
    return this.#handle;
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return this.#handle.latchless;
  }
}

import type { Coder } from '../codecs/coder.ts';
import type { Attachment } from './handle.ts';

/** The buffer and codec of a structure that has one codec. `attach` passes this to the constructor, as its options. */
export class Opened<Details, V> {
  readonly attachment: Attachment<Details>;
  readonly coder: Coder<V>;

  constructor(attachment: Attachment<Details>, coder: Coder<V>) {
    this.attachment = attachment;
    this.coder = coder;
  }
}

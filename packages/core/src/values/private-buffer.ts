/** Private memory, as words, bytes and doubles. */
export class PrivateBuffer {
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
  readonly view: DataView;

  constructor(words: number) {
    const buffer = new ArrayBuffer(4 * words);
    this.words = new Int32Array(buffer);
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
  }
}

/** Private memory, as words and as bytes. */
export class Room {
  readonly words: Int32Array;
  readonly bytes: Uint8Array;

  constructor(words: number) {
    const buffer = new ArrayBuffer(4 * words);
    this.words = new Int32Array(buffer);
    this.bytes = new Uint8Array(buffer);
  }
}

/* The bulk copies that only some runtimes have. They are tried once, and used only if they give the right result. */

type Slice = (this: Uint8Array, start: number, end: number) => string;
type Write = (this: Uint8Array, text: string, start: number, bytes: number) => number;

/** The methods of Node's `Buffer` that are one `memcpy`. They work on any `Uint8Array`, shared or not. */
export interface Natives {
  readonly latin1Slice: Slice;
  readonly latin1Write: Write;
  readonly ucs2Slice: Slice;
  readonly ucs2Write: Write;
  /** Unlike `copy` and `set`, which V8 does byte by byte unless both ends are aligned alike to 8 bytes. */
  readonly fill: (this: Uint8Array, source: Uint8Array, start: number, end: number) => unknown;
}

/** What is used of the class `Buffer`. */
interface BufferClass {
  readonly prototype: Natives;
  from(buffer: ArrayBufferLike): Uint8Array;
}

/** Node's `Buffer`, or an imitation of it. */
export function bufferClass(): BufferClass | undefined {
  return (globalThis as { Buffer?: BufferClass }).Buffer;
}

function findNatives(): Natives | undefined {
  try {
    const { latin1Slice, latin1Write, ucs2Slice, ucs2Write, fill } = (bufferClass() as BufferClass).prototype;
    const bytes = new Uint8Array(new SharedArrayBuffer(8));
    latin1Write.call(bytes, '\x80\xff', 0, 2);
    ucs2Write.call(bytes, '\ufeff\ud800', 2, 4);
    fill.call(bytes, Uint8Array.of(1, 2), 6, 8);
    const exact =
      latin1Slice.call(bytes, 0, 8) === '\x80\xff\xff\xfe\0\xd8\x01\x02' &&
      ucs2Slice.call(bytes, 2, 6) === '\ufeff\ud800';
    return exact ? { latin1Slice, latin1Write, ucs2Slice, ucs2Write, fill } : undefined;
  } catch {
    return undefined;
  }
}

export const natives: Natives | undefined = /* @__PURE__ */ findNatives();

/** Deno's `Buffer` makes strings in bulk, but writes byte by byte. */
function findWrites(): Natives | undefined {
  return 'Deno' in globalThis ? undefined : natives;
}

export const nativeWrites: Natives | undefined = /* @__PURE__ */ findWrites();

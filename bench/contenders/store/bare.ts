/*
 * The least that it can cost to move a payload into or out of a SharedArrayBuffer. Each has a place of its own, and its
 * length and kind are known: there is no lookup, no allocator and no care for other threads.
 */
import { type Account, type Form, isRecord, payloadOf } from '../../workloads/payloads.ts';
import { SLOTS, type StoreContender } from '../../workloads/store.ts';

/** Offsets and lengths are in bytes. */
interface Copier<T> {
  /** Gives the length. */
  write(value: T, offset: number): number;
  read(offset: number, length: number): T;
}

type Encoding = 'latin1' | 'ucs2' | 'utf8';
type Texts = (memory: SharedArrayBuffer, encoding: Encoding) => Copier<string>;
type Numbers = Uint8Array | Float64Array;

function bare<T>(name: string, copierFor: (memory: SharedArrayBuffer, form: Form) => Copier<T>): StoreContender {
  return {
    name,
    open(_, { value }) {
      const { bytes, form } = payloadOf(value);
      // Whole cache lines, with room for what UTF-8 adds.
      const stride = Math.ceil((bytes * 1.5) / 64) * 64;
      const copier = copierFor(new SharedArrayBuffer(SLOTS * stride), form);
      const lengths = new Int32Array(SLOTS);
      return {
        get: (_key, slot) => copier.read(slot * stride, lengths[slot] as number),
        set(_key, item, slot) {
          lengths[slot] = copier.write(item as T, slot * stride);
        },
      };
    },
  };
}

/** The methods behind `Buffer`'s `write` and `toString`, which spare their checks. */
const bufferTexts: Texts = (memory, encoding) => {
  const buffer = Buffer.from(memory);
  const [write, slice] = ['Write', 'Slice'].map((verb) => Object(buffer)[encoding + verb].bind(buffer));
  return { write, read: (offset, length) => slice(offset, offset + length) };
};

/** Browsers refuse shared views in `encodeInto` and `decode`, so the text passes through private memory. */
const webTexts: Texts = (memory) => {
  const [shared, scratch] = [new Uint8Array(memory), new Uint8Array(memory.byteLength / SLOTS)];
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  return {
    write(text, offset) {
      const { written } = encoder.encodeInto(text, scratch);
      shared.set(scratch.subarray(0, written), offset);
      return written;
    },
    read(offset, length) {
      scratch.set(shared.subarray(offset, offset + length));
      return decoder.decode(scratch.subarray(0, length));
    },
  };
};

const texts: Texts = typeof Buffer === 'function' ? bufferTexts : webTexts;

const textCopy = bare('bare-copy', (memory, form) => texts(memory, form === 'latin1' ? 'latin1' : 'ucs2'));

const arrayCopy = bare<Numbers>('bare-copy', (memory, form) => {
  const shared = form === 'bytes' ? new Uint8Array(memory) : new Float64Array(memory);
  const size = shared.BYTES_PER_ELEMENT;
  return {
    write(items, offset) {
      shared.set(items, offset / size);
      return items.byteLength;
    },
    read: (offset, length) => shared.slice(offset / size, (offset + length) / size),
  };
});

/** `Buffer.copy` is a plain memmove, and its target need not be zeroed first. */
const bufferCopy = bare<Numbers>('bare-Buffer', (memory, form) => {
  const shared = Buffer.from(memory);
  return {
    write(items, offset) {
      const bytes = items instanceof Uint8Array ? items : new Uint8Array(items.buffer);
      return shared.copy.call(bytes, shared, offset, 0, bytes.length);
    },
    read(offset, length) {
      const copy = Buffer.allocUnsafeSlow(length);
      shared.copy(copy, 0, offset, offset + length);
      return form === 'bytes' ? copy : new Float64Array(copy.buffer);
    },
  };
});

/** It knows which field is a date, and needs no reviver. */
const jsonCopy = bare<Account>('JSON', (memory, form) => {
  const { write, read } = texts(memory, 'utf8');
  return {
    write: (record, offset) => write(JSON.stringify(record), offset),
    read(offset, length) {
      const record = JSON.parse(read(offset, length));
      if (form === 'dated-record') record.created = new Date(record.created);
      return record;
    },
  };
});

/** The bare copies of a form. Which is the fastest depends on the size. */
export function bareCopies(form: Form, host: 'node' | 'browser'): StoreContender[] {
  if (isRecord(form)) return [jsonCopy];
  if (form === 'latin1' || form === 'utf16') return [textCopy];
  return host === 'node' ? [arrayCopy, bufferCopy] : [arrayCopy];
}

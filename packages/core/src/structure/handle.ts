/* Creating a structure's buffer, and reaching it from another thread. */
import { checkInteger } from '../base/arguments.ts';
import { InvalidHandleError } from '../base/errors.ts';
import { show } from '../base/show.ts';
import { randomWord, tuning } from '../base/tuning.ts';
import { fixedBuffer, growableBuffer, requireSharedMemory } from '../memory/buffers.ts';
import { FIXED_START, ID, KIND, LAYOUT_VERSION, SIGNATURE } from '../memory/layout.ts';
import { Memory } from '../memory/memory.ts';

declare const carries: unique symbol;

/**
 * What you send to another thread, which passes it to the class's `attach`. It survives structured cloning (a piscina
 * task, `workerData`, `postMessage`) but not JSON. Treat it as opaque.
 */
export interface Handle<Kind extends string = string, Types = unknown> {
  /** The class that made it. */
  readonly latchless: Kind;
  /** Carries the types only. */
  readonly [carries]: Types;
}

interface RawHandle<Details> {
  readonly latchless: string;
  readonly layout: number;
  readonly buffer: SharedArrayBuffer;
  readonly details: Details;
}

/** The default `maxBytes` of collections: 1 GiB. */
export const COLLECTION_BYTES = 0x40000000;
/** The default `maxBytes` of single references: 64 MiB. */
export const REFERENCE_BYTES = 0x4000000;
const MIN_BYTES = 4096;
const MAX_BYTES = 0x100000000;

/** "LL" and the layout version. */
const SIGNED = 0x4c4c0000 | LAYOUT_VERSION;

/**
 * A buffer and its handle, just created or just attached. `attach` passes one to the class's constructor in place of
 * the public arguments. `Details` is whatever else travels in the handle, such as codec descriptors.
 */
export class Attachment<Details = undefined> {
  readonly handle: RawHandle<Details>;
  readonly memory: Memory;

  constructor(kind: string, memory: Memory, details: Details) {
    this.handle = Object.freeze({ latchless: kind, layout: LAYOUT_VERSION, buffer: memory.buffer, details });
    this.memory = memory;
  }
}

/** A zeroed buffer that never grows, with `words` for the structure from `FIXED_START` on. */
export function createFixed<Details = undefined>(kind: string, words: number, details?: Details): Attachment<Details> {
  return sign(kind, fixedBuffer((FIXED_START + words + (words & 1)) * 4), details as Details);
}

export function checkMaxBytes(maxBytes: unknown): number {
  return checkInteger('maxBytes', maxBytes, MIN_BYTES, MAX_BYTES);
}

/**
 * A zeroed buffer for a `Region`. `maxBytes` is the user's option, which is checked here. If it is `undefined`, the
 * buffer reserves `defaultBytes`, or less where the system refuses so much.
 */
export function createGrowable<Details>(
  kind: string,
  maxBytes: unknown,
  details: Details,
  defaultBytes: number = COLLECTION_BYTES,
): Attachment<Details> {
  const chosen = maxBytes !== undefined;
  const limit = chosen ? checkMaxBytes(maxBytes) : defaultBytes;
  return sign(kind, growableBuffer(tuning.firstBytes, limit, chosen), details);
}

/** Checks a handle and opens its buffer. Throws `InvalidHandleError`. */
export function openHandle<Details = undefined>(kind: string, handle: unknown): Attachment<Details> {
  requireSharedMemory();
  const { latchless, layout, buffer, details } = Object(handle) as RawHandle<Details>;
  if (typeof latchless !== 'string') throw refusal(kind, whatInstead(handle));
  if (latchless !== kind) throw refusal(kind, `the handle of a ${latchless}; call ${latchless}.attach`);
  if (!('details' in (handle as object)) && buffer instanceof SharedArrayBuffer)
    throw refusal(kind, 'part of a handle');
  if (layout !== LAYOUT_VERSION) throw refusal(kind, otherLayout(layout));
  if (Object.prototype.toString.call(buffer) !== '[object SharedArrayBuffer]') {
    throw refusal(
      kind,
      'a handle without its shared memory. JSON loses it; send the handle as it is, within the process',
    );
  }
  const memory = new Memory(buffer);
  const signature = memory.words.length < FIXED_START ? 0 : memory.read(SIGNATURE);
  if (signature >>> 16 === SIGNED >>> 16 && signature !== SIGNED) throw refusal(kind, otherLayout(signature & 0xffff));
  if (signature !== SIGNED || memory.read(KIND) !== kindWord(kind)) {
    throw refusal(kind, `a handle whose memory does not hold a ${kind}`);
  }
  return new Attachment(kind, memory, details);
}

function sign<Details>(kind: string, buffer: SharedArrayBuffer, details: Details): Attachment<Details> {
  const memory = new Memory(buffer);
  memory.write(SIGNATURE, SIGNED);
  memory.write(KIND, kindWord(kind));
  memory.write(ID, randomWord());
  memory.write(ID + 1, randomWord());
  return new Attachment(kind, memory, details);
}

function kindWord(kind: string): number {
  let word = 0;
  for (let i = 0; i < kind.length; i++) word = (Math.imul(word, 31) + kind.charCodeAt(i)) | 0;
  return word;
}

function whatInstead(value: unknown): string {
  if (typeof value === 'string' && value.includes('"latchless"')) return 'JSON text, which cannot hold shared memory';
  if (typeof value !== 'object' || value === null) return `${show(value)} instead of a handle`;
  if ('handle' in value) return 'the instance itself; pass its .handle';
  if (show(value) !== 'an object' || Object.keys(value).some((key) => key !== 'latchlessId'))
    return `${show(value)} that is not a handle`;
  return 'an empty object or a bare id, which is what an instance becomes when it is sent to a thread; send its .handle';
}

function otherLayout(layout: unknown): string {
  return `a handle of layout version ${show(layout)}, and this copy of latchless has ${LAYOUT_VERSION}; use the same release in every thread`;
}

function refusal(kind: string, what: string): InvalidHandleError {
  return new InvalidHandleError(`${kind}.attach was given ${what}`);
}

import { BLOCK_WORDS, FIXED_START } from '@latchless/core';
import { BLOCK_LINK } from '@latchless/core/internals';
import { ACCESSES, type Access, READ_BYTES, WRITE_BYTES } from './accesses.ts';
import type { Space } from './space.ts';

/** What instrumented code runs on. */
export interface Host {
  spaceOf(buffer: SharedArrayBuffer): Space | undefined;
  access(name: string, access: Access, space: Space, at: number, a?: unknown, b?: unknown): unknown;
  wait(space: Space, at: number, expected: number, milliseconds: number): unknown;
  notify(space: Space, at: number, count: number | undefined, name?: string): unknown;
  now(): number;
  random(): number;
}

interface MemoryLike {
  readonly buffer: SharedArrayBuffer;
}
type Method = (this: MemoryLike, at: number, ...rest: unknown[]) => unknown;
type Special = (host: Host, space: Space, at: number, ...rest: unknown[]) => unknown;

/** No other thread runs between two plain accesses, so one of these serves all. */
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function read(host: Host, space: Space, at: number): number {
  return host.access('read', ACCESSES.read, space, at) as number;
}

function write(host: Host, space: Space, at: number, value: unknown): void {
  host.access('write', ACCESSES.write, space, at, value);
}

/** The rest of a noted access. Nothing can come between it and the access before. */
function note(host: Host, space: Space, at: unknown, value: unknown): void {
  host.access('note', ACCESSES.write, space, at as number, value);
}

/** The methods that are more than one entry of `ACCESSES`. */
const SPECIAL: Record<string, Special> = {
  readWith: (host, space, at, count, copy) => {
    const bytes = host.access('readBytes', READ_BYTES, space, at, count) as Uint8Array;
    return (copy as (source: Uint8Array, start: number, end: number) => unknown)(bytes, 0, count as number);
  },
  writeWith: (host, space, at, count, source, copy) => {
    const bytes = new Uint8Array(count as number);
    (copy as (target: Uint8Array, start: number, source: unknown) => void)(bytes, 0, source);
    host.access('writeBytes', WRITE_BYTES, space, at, bytes);
  },
  lendRacy: () => new Int32Array(0),
  casNoted: (host, space, at, expected, value, noteAt, won, cleared, entry, link, head) => {
    const swapped = host.access('cas', ACCESSES.cas, space, at, expected, value);
    if (swapped && cleared) note(host, space, cleared, 0);
    if (swapped && entry) {
      note(host, space, link, host.access('note', ACCESSES.read, space, head as number));
      note(host, space, head, entry);
    }
    note(host, space, noteAt, swapped ? won : 0);
    return swapped;
  },
  orNoted: (host, space, at, mask, noteAt, value) => {
    const before = host.access('or', ACCESSES.or, space, at, mask) as number;
    if ((before & (mask as number)) === 0) note(host, space, noteAt, value);
    return before;
  },
  andNoted: (host, space, at, mask, noteAt, value) => {
    host.access('and', ACCESSES.and, space, at, mask);
    note(host, space, noteAt, value);
  },
  move: (host, space, entry, link, from, to) => {
    const next = host.access('read', ACCESSES.read, space, link as number);
    const first = host.access('read', ACCESSES.read, space, to as number);
    note(host, space, from, next);
    note(host, space, link, first);
    note(host, space, to, entry);
  },
  writePair: (host, space, at, first, second) => {
    write(host, space, at, first);
    note(host, space, at + 1, second);
  },
  divided: (host, space, block, rest) => {
    const noted = (at: number): number => host.access('note', ACCESSES.read, space, at) as number;
    const parts = [block, rest as number].map((at) => ({
      at,
      words: noted(at + BLOCK_WORDS),
      link: noted(at + BLOCK_LINK),
    }));
    host.access(
      'freed',
      ACCESSES.freed,
      space,
      block,
      parts.reduce((sum, { words }) => sum + words, 0),
    );
    for (const { at, words, link } of parts) {
      host.access('allocated', ACCESSES.allocated, space, at, words);
      note(host, space, at + BLOCK_WORDS, words);
      note(host, space, at + BLOCK_LINK, link);
    }
  },
  recycled: (host, space, block, words) => {
    const link = read(host, space, block + BLOCK_LINK);
    host.access('freed', ACCESSES.freed, space, block, words);
    host.access('allocated', ACCESSES.allocated, space, block, words);
    write(host, space, block + BLOCK_WORDS, words);
    write(host, space, block + BLOCK_LINK, link);
  },
  readInts: (host, space, at, target, from, count) => {
    for (let i = 0; i < (count as number); i++)
      (target as Int32Array)[(from as number) + i] = read(host, space, at + i);
  },
  writeInts: (host, space, at, source, from, count) => {
    for (let i = 0; i < (count as number); i++)
      write(host, space, at + i, (source as Int32Array)[(from as number) + i]);
  },
  matches: (host, space, at, expected, from, count) => {
    for (let i = 0; i < (count as number); i++)
      if (read(host, space, at + i) !== (expected as Int32Array)[(from as number) + i]) return false;
    return true;
  },
  lend: (host, space, at, count, step) => {
    const positions = Array.from({ length: count as number }, (_, i) => at + i * (step as number));
    return Object.fromEntries(positions.map((position) => [position, read(host, space, position)]));
  },
  readDouble: (host, space, at) => {
    for (let i = 0; i < 2; i++) halves[i] = read(host, space, at + i);
    return double[0];
  },
  writeDouble: (host, space, at, value) => {
    double[0] = value as number;
    for (let i = 0; i < 2; i++) write(host, space, at + i, halves[i]);
  },
  wait: (host, space, at, expected, milliseconds) => host.wait(space, at, expected as number, milliseconds as number),
  notify: (host, space, at, count) => host.notify(space, at, count as number | undefined),
  waitAsync: () => {
    throw new ReferenceError('The scheduler runs synchronous code only, and has no waitAsync');
  },
};

const REPLACED = Object.keys({ ...ACCESSES, ...SPECIAL });

/** These read only the immutable header or the real length, or are called only by methods that are replaced. */
const HARMLESS = ['constructor', 'id', 'renew', 'wordsTo', 'viewTo', 'renewView', 'longsTo', 'bytesTo'];

/** The members of `Memory.prototype` that the scheduler would not see. */
export function unclassified(prototype: object): string[] {
  return Object.getOwnPropertyNames(prototype).filter((name) => !REPLACED.includes(name) && !HARMLESS.includes(name));
}

/** Sends every access through `prototype` to the host that `link` holds at the time. */
export function instrument(prototype: object, link: { readonly host: Host | undefined }): void {
  const unknown = unclassified(prototype);
  if (unknown.length > 0) throw new Error(`The checker does not know these members of Memory: ${unknown.join(', ')}`);
  const methods = prototype as Record<string, Method>;
  for (const name of REPLACED) {
    const original = methods[name];
    const special = SPECIAL[name];
    const usual = ACCESSES[name as keyof typeof ACCESSES];
    methods[name] = function (at, a, b, c, d, e, f, g, h) {
      const { host } = link;
      const space = host?.spaceOf(this.buffer);
      if (host === undefined || space === undefined) return original?.call(this, at, a, b, c, d, e, f, g, h);
      if (special !== undefined) return special(host, space, at, a, b, c, d, e, f, g, h);
      return host.access(name, usual, space, at, a, b);
    };
  }
  Object.defineProperty(prototype, 'words', {
    get(this: MemoryLike & { [VIEW]: Int32Array }) {
      const space = link.host?.spaceOf(this.buffer);
      return link.host && space ? directView(link.host, space, this[VIEW]) : this[VIEW];
    },
    set(this: { [VIEW]: Int32Array }, view: Int32Array) {
      this[VIEW] = view;
    },
  });
}

/** Where an instrumented `Memory` keeps its real view. */
const VIEW: unique symbol = Symbol('view');

/** A view whose plain accesses go to the host, but for those to the immutable header. */
function directView(host: Host, space: Space, view: Int32Array): Int32Array {
  const isWord = (key: string | symbol): boolean => typeof key === 'string' && Number(key) >= FIXED_START;
  return new Proxy(view, {
    get: (_, key) => (isWord(key) ? host.access(DIRECT, ACCESSES.read, space, Number(key)) : Reflect.get(view, key)),
    set: (_, key, value) => {
      host.access(DIRECT, ACCESSES.write, space, Number(key), value);
      return true;
    },
  });
}

/** The name of an access that is made with `Atomics` or the bare view, as code does where it has no stack left for a call. */
export const DIRECT = 'direct';

/** An `Atomics` whose 32-bit accesses to watched buffers go to the host. */
export function directAtomics(link: { readonly host: Host | undefined }): object {
  const atomics = Object.create(Atomics);
  for (const name of ['load', 'store', 'compareExchange', 'exchange', 'add', 'and', 'or', 'notify'] as const) {
    atomics[name] = (view: Int32Array<SharedArrayBuffer>, index: number, a?: number, b?: number): unknown => {
      const { host } = link;
      const space = view instanceof Int32Array ? host?.spaceOf(view.buffer) : undefined;
      if (host === undefined || space === undefined) return Reflect.apply(Atomics[name], Atomics, [view, index, a, b]);
      const at = view.byteOffset / 4 + index;
      return name === 'notify'
        ? host.notify(space, at, a, DIRECT)
        : host.access(DIRECT, ACCESSES[name], space, at, a, b);
    };
  }
  return atomics;
}

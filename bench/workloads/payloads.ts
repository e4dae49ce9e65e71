/* What people store: pages, blobs, vectors and records. Like those of data.ts, each gives back the id it was made from. */
import type { Values } from './data.ts';

export type Form = 'latin1' | 'utf16' | 'bytes' | 'float64s' | 'record' | 'dated-record' | 'records';

export interface Payload extends Values {
  form: Form;
  /** Its size, which for records is about that of their JSON. */
  bytes: number;
}

export interface Account {
  id: number;
  name: string;
  email: string;
  score: number;
  active: boolean;
  created: number | Date;
}

const FIRST_ID_CODE = 48;

function text(sentence: string, length: number): Values {
  const body = sentence.repeat(Math.ceil(length / sentence.length)).slice(0, length - 2);
  return {
    // Joined, because `+` would make a rope, which costs its first reader a copy.
    make: (id, version) => [String.fromCharCode(FIRST_ID_CODE + id), version, body].join(''),
    idOf: (value?: string) => (value?.length === length ? value.charCodeAt(0) - FIRST_ID_CODE : -1),
  };
}

function numbers(Kind: Uint8ArrayConstructor | Float64ArrayConstructor, length: number): Values {
  return {
    make: (id, version) => new Kind(length).map((_, i) => (i === 0 ? id : (i + version) / 3)),
    idOf: (value?: Uint8Array) => (value?.length === length ? (value[0] as number) : -1),
  };
}

function account(id: number, version: number, dated = false): Account {
  const created = 1_700_000_000_000 + id * 86_400_123;
  return {
    id,
    name: ['Customer number', id].join(' '),
    email: ['customer', id, '@example.com'].join(''),
    score: id + (version + 1) / 10,
    active: (id + version) % 2 === 0,
    created: dated ? new Date(created) : created,
  };
}

const idOfAccount = (value?: Account): number => value?.id ?? -1;
const SIZES = { '100B': 100, '1kB': 1000, '10kB': 10_000, '100kB': 100_000 };

function sized(form: Form, smallest: number, values: (bytes: number) => Values): Record<string, Payload> {
  const sizes = Object.entries(SIZES).filter(([, bytes]) => bytes >= smallest);
  return Object.fromEntries(sizes.map(([size, bytes]) => [`${form}-${size}`, { form, bytes, ...values(bytes) }]));
}

/** Ids go up to 64. A two-byte string has half as many characters as bytes. */
export const payloads: Record<string, Payload> = {
  ...sized('latin1', 100, (bytes) => text('<p>A page of plain text, as a server keeps it.</p>\n', bytes)),
  ...sized('utf16', 100, (bytes) => text('<p>Страница текста, 一页文字.</p>\n', bytes / 2)),
  ...sized('bytes', 100, (bytes) => numbers(Uint8Array, bytes)),
  ...sized('float64s', 1000, (bytes) => numbers(Float64Array, bytes / 8)),
  record: { form: 'record', bytes: 120, make: account, idOf: idOfAccount },
  'dated-record': {
    form: 'dated-record',
    bytes: 130,
    make: (id, version) => account(id, version, true),
    idOf: idOfAccount,
  },
  'records-100': {
    form: 'records',
    bytes: 12_000,
    make: (id, version) => Array.from({ length: 100 }, (_, i) => account(id + i, version)),
    idOf: (value?: Account[]) => (value?.length === 100 ? idOfAccount(value[0]) : -1),
  },
};

export const payloadOf = (name: string): Payload => payloads[name] as Payload;

export const isRecord = (form: Form): boolean => form.includes('record');

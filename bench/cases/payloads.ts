/* Strings, bytes, typed arrays and records: in and out of the map, and through a buffer. */
import { polledMessages, postMessage } from '../contenders/queue/post-message.ts';
import { bareCopies } from '../contenders/store/bare.ts';
import { lmdb } from '../contenders/store/lmdb.ts';
import { faster, type Reader, type Target } from '../harness/targets.ts';
import type { Case } from '../harness/types.ts';
import type { Chart } from '../report/chart.ts';
import { type Table, times } from '../report/tables.ts';
import { isRecord, payloadOf, payloads } from '../workloads/payloads.ts';
import { payloadCases } from './payload-cases.ts';

export const cases: Case[] = payloadCases('node', [lmdb], [postMessage, polledMessages]);

/** What a lookup may cost on top of the copy. */
const ALLOWED_SECONDS = 250e-9;
const QUICK = ['latin1-10kB', 'record'];

function nearCopy(payload: string, operation: string): Target {
  const { form } = payloadOf(payload);
  const name = `payload/${payload}/${operation}`;
  const copies = bareCopies(form, 'node');
  const measure = (read: Reader): number =>
    Math.max(0, 1 / read(name, 'latchless', 1) - ALLOWED_SECONDS) *
    Math.max(...copies.map((copy) => read(name, copy.name, 1)));
  const kinds =
    form === 'dated-record' ? 'a record with a Date' : isRecord(form) ? 'records' : 'text, bytes and arrays';
  return {
    work: `Map, ${operation} of ${payload}`,
    family: `Map, ${operation} of ${kinds}`,
    against: `the time of ${isRecord(form) ? 'JSON and ' : ''}a bare copy, plus 250 ns`,
    relation: '≤',
    bound: form === 'record' || form === 'records' ? 1.5 : 2,
    unit: '×',
    measure,
  };
}

function targetsOf(payload: string): Target[] {
  const { form, bytes } = payloadOf(payload);
  const [bound, sizes] = bytes <= 1000 ? [2, 'up to 1 kB'] : [0.8, 'over 1 kB'];
  const messages = [postMessage.name, polledMessages.name];
  return [
    ...(bytes >= 1000 || isRecord(form) ? [nearCopy(payload, 'get'), nearCopy(payload, 'set')] : []),
    {
      ...faster(`Map, get of ${payload}`, [`payload/${payload}/get`, 1], 'latchless', 1, 'lmdb'),
      family: 'Map, get of each payload',
      against: 'lmdb, and never below 0.8×',
    },
    {
      ...faster(`BoundedBuffer of ${payload}`, [`payload/${payload}/pass`, 2], 'BoundedBuffer', bound, ...messages),
      family: `BoundedBuffer of payloads ${sizes}`,
    },
  ];
}

export const targets: Target[] = Object.keys(payloads).flatMap((payload) =>
  targetsOf(payload).map((target) => ({ ...target, slow: !QUICK.includes(payload) })),
);

export const tables: Record<string, Table> = { 'payload-get': times, 'payload-set': times, 'payload-pass': times };

export const charts: Record<string, Chart> = {
  payloads: {
    title: 'Pages, vectors and records',
    shows: ({ name }) => /^payload\/(latin1-10kB|float64s-10kB|record)\/(get|pass)$/.test(name),
  },
};

/* One thread reads, or overwrites, the payloads under a few keys in turn. */
import type { Contender, Workload } from '../harness/types.ts';
import { wrong } from '../harness/verify.ts';
import { makeKey } from './data.ts';
import { payloadOf } from './payloads.ts';

export interface StoreParams {
  /** A name in `payloads`. */
  value: string;
  operation: 'get' | 'set';
}

/** A bare copy has no keys, and goes by `slot`. */
export interface StoreSubject {
  get(key: string, slot: number): unknown;
  set(key: string, value: unknown, slot: number): unknown;
}

export type StoreContender<Shared = unknown> = Contender<StoreParams, StoreSubject, Shared>;

export const SLOTS = 32;

export const store: Workload<StoreParams, StoreSubject> = {
  name: 'store',
  prepare(subject, { value, operation }) {
    const { make, idOf } = payloadOf(value);
    const keys = Array.from({ length: SLOTS }, (_, slot) => makeKey('string', slot) as string);
    let stored = keys.map((_, slot) => make(slot, 0));
    let next = keys.map((_, slot) => make(slot, 1));
    function overwrite(): number {
      [stored, next] = [next, stored];
      for (let slot = 0; slot < SLOTS; slot++) subject.set(keys[slot] as string, stored[slot], slot);
      return SLOTS;
    }
    function read(): number {
      for (let slot = 0; slot < SLOTS; slot++) {
        if (idOf(subject.get(keys[slot] as string, slot)) !== slot) wrong(`the key ${keys[slot]} had another's value`);
      }
      return SLOTS;
    }
    overwrite();
    let checks = 0;
    return {
      step: operation === 'get' ? read : overwrite,
      check() {
        const slot = checks++ % SLOTS;
        if (!same(subject.get(keys[slot] as string, slot), stored[slot])) wrong('a value came back changed');
      },
    };
  },
};

function same(a: unknown, b: unknown): boolean {
  if (typeof b !== 'object' || b === null) return a === b;
  if (!(a instanceof b.constructor)) return false;
  if (b instanceof Date) return Number(a) === Number(b);
  if (b instanceof Uint8Array || b instanceof Float64Array) {
    return (a as Uint8Array).length === b.length && b.every((item, i) => item === (a as Uint8Array)[i]);
  }
  return (
    same(Object.keys(a).join(), Object.keys(b).join()) && Object.entries(b).every(([k, v]) => same(Object(a)[k], v))
  );
}

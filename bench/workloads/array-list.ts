import type { Contender, Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';
import { type ValueKind, values } from './data.ts';

export interface ListParams {
  value: ValueKind;
  length: number;
}

/** An array is one as it stands. */
export interface ListSubject extends Iterable<unknown> {
  push(value: unknown): unknown;
  at(index: number): unknown;
  readonly length: number;
  stats?(): { committedBytes: number };
}

export type ListContender<Shared = unknown> = Contender<ListParams, ListSubject, Shared>;

const LAPS = 10;

/** `for…of` over strings that do not change. An operation is one item. */
export const iterate: Workload<ListParams, ListSubject> = {
  name: 'iterate',
  prepare(list, { length }) {
    for (let id = 0; id < length; id++) list.push(values.string.make(id, 0));
    const expected = length * (list.at(0) as string).length;
    return {
      step() {
        for (let lap = 0; lap < LAPS; lap++) {
          let characters = 0;
          for (const item of list) characters += (item as string).length;
          expectEqual('the number of characters', characters, expected);
        }
        return LAPS * length;
      },
    };
  },
};

/** Grows an empty list one `push` at a time. */
export const append: Workload<ListParams, ListSubject> = {
  name: 'append',
  prepare(list, { value, length }) {
    const items = Array.from({ length }, (_, id) => values[value].make(id, 0));
    return {
      step() {
        for (const item of items) list.push(item);
        return length;
      },
      done: () => true,
      figures: () => (list.stats ? { bytesPerEntry: list.stats().committedBytes / length } : {}),
      check() {
        expectEqual('the length', list.length, length);
        for (const [index, item] of [...list].entries()) expectEqual('an item', item, items[index]);
      },
    };
  },
};

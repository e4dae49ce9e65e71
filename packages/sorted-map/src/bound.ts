/*
 * Bounds, of a range or of a search for a neighbour. A bound need not be a key that the codec can hold: it may be any
 * number among numeric keys, or the first fields of a tuple. It then lies just before or after some keys that can be.
 */
import { type Coder, type Encoded, show } from '@latchless/core';
import type { Edge } from './key.ts';
import { fieldOf, type Place, unorderedKey } from './order.ts';

/** As a `Place`, but a tuple that lacks fields has no side yet. */
interface Fit {
  readonly start: Encoded;
  readonly side: Edge | 'partial';
}

/** Checks a lower bound, or an `upper` one. Runs user code. */
export function placeOf(coder: Coder, bound: unknown, inclusive: boolean, upper: boolean): Place {
  const { start, side } = fit(coder, bound);
  if (side === 0) return { start, side, inclusive };
  return { start, side: side !== 'partial' ? side : inclusive === upper ? 1 : -1, inclusive: !upper };
}

function fit(coder: Coder, bound: unknown): Fit {
  const { kind } = coder;
  if (typeof bound === 'number') {
    if (Number.isNaN(bound)) throw unorderedKey(bound);
    if (kind === 'int32') return fitInteger(coder, bound, -0x80000000, 0x7fffffff);
    if (kind === 'uint32') return fitInteger(coder, bound, 0, 0xffffffff);
    // Such keys are stored as doubles, so every number has its place among them.
    if (kind === 'float32') return { start: bound === 0 ? 0 : bound, side: 0 };
  }
  if (kind === 'bigint64' && (typeof bound === 'number' || typeof bound === 'bigint')) {
    return fitInteger(coder, bound, -0x8000000000000000n, 0x7fffffffffffffffn);
  }
  if (kind === 'tuple' && Array.isArray(bound) && bound.length <= coder.fields.length) return fitTuple(coder, bound);
  return { start: coder.encodeKey(bound), side: 0 };
}

function fitInteger(coder: Coder, bound: number | bigint, least: number | bigint, greatest: number | bigint): Fit {
  if (bound < least) return { start: coder.encodeKey(least), side: -1 };
  if (bound > greatest) return { start: coder.encodeKey(greatest), side: 1 };
  const floor = typeof bound === 'number' ? Math.floor(bound) : bound;
  return { start: coder.encodeKey(typeof least === 'bigint' ? BigInt(floor) : floor), side: floor === bound ? 0 : 1 };
}

/** The first field that no key can have decides the place. Those after it are only checked. */
function fitTuple(coder: Coder, bound: readonly unknown[]): Fit {
  const { length } = bound;
  const start: Encoded[] = [];
  let side: Fit['side'] = 0;
  for (let index = 0; index < length; index++) {
    const field = fitField(coder, index, bound[index]);
    if (field.side === 'partial' && index < length - 1) {
      throw new TypeError(
        `Only the last field of a bound may lack fields, not ${show(bound[index])} at index ${index}`,
      );
    }
    if (side !== 0) continue;
    start.push(field.start);
    side = field.side;
  }
  return { start, side: side === 0 && length < coder.fields.length ? 'partial' : side };
}

function fitField(tuple: Coder, index: number, field: unknown): Fit {
  try {
    return fit(fieldOf(tuple, index), field);
  } catch (error) {
    if (error instanceof TypeError) error.message += ` (at index ${index})`;
    throw error;
  }
}

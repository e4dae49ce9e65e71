/* Cells of two words at an even position, accessed only as 64 bits. */

import { show } from '@latchless/core';
import { overlay } from '@latchless/core/encoding';
import { refuseReentry } from '@latchless/core/keyed';
import { Cells, type NumberCells } from './cells.ts';

const double: Float64Array = /* @__PURE__ */ new Float64Array(1);
const bits: BigInt64Array = /* @__PURE__ */ overlay(BigInt64Array, double);

/** Gives `value` back if it is a bigint that fits 64 bits. */
export function checkLong(name: string, value: bigint): bigint {
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return value;
  const message = `${name} must be a bigint from -(2n ** 63n) to 2n ** 63n - 1n, not ${show(value)}`;
  throw typeof value === 'bigint' ? new RangeError(message) : new TypeError(message);
}

function checkNumber(name: string, value: number): number {
  if (typeof value === 'number') return value;
  throw new TypeError(`${name} must be a number, not ${show(value)}`);
}

function toBits(value: number): bigint {
  double[0] = value;
  return bits[0] as bigint;
}

function fromBits(value: bigint): number {
  bits[0] = value;
  return double[0] as number;
}

/** Every primitive is a single atomic access, and so wait-free. */
export class LongCells extends Cells<bigint, bigint> implements NumberCells<bigint> {
  encode(value: bigint): bigint {
    return checkLong('The value', value);
  }

  load(at: number): bigint {
    return this.memory.load64(at);
  }

  exchange(at: number, next: bigint): bigint {
    return this.memory.exchange64(at, next);
  }

  compareExchange(at: number, expected: bigint, next: bigint): bigint {
    return this.memory.compareExchange64(at, expected, next);
  }

  add(at: number, delta: bigint, giveNew: boolean): bigint {
    return this.addChecked(at, checkLong('The delta', delta), giveNew);
  }

  step(at: number, delta: 1 | -1, giveNew: boolean): bigint {
    return this.addChecked(at, delta > 0 ? 1n : -1n, giveNew);
  }

  private addChecked(at: number, delta: bigint, giveNew: boolean): bigint {
    refuseReentry(this.memory, at);
    const old = this.memory.add64(at, delta);
    return giveNew ? BigInt.asIntN(64, old + delta) : old;
  }
}

/** Equal numbers can differ in their bits (the zeros, the NaNs), so a CAS that finds an equal one is tried again. */
export class DoubleCells extends Cells<number, number> implements NumberCells<number> {
  encode(value: number): number {
    return checkNumber('The value', value);
  }

  override matches(found: number, expected: number, exactly: boolean): boolean {
    return Object.is(found, expected) || (!exactly && found === expected);
  }

  load(at: number): number {
    return fromBits(this.memory.load64(at));
  }

  exchange(at: number, next: number): number {
    return fromBits(this.memory.exchange64(at, toBits(next)));
  }

  compareExchange(at: number, expected: number, next: number, exactly: boolean): number {
    for (let guess = toBits(expected); ; ) {
      const found = this.memory.compareExchange64(at, guess, toBits(next));
      const value = fromBits(found);
      if (found === guess || !this.matches(value, expected, exactly)) return value;
      guess = found;
    }
  }

  add(at: number, delta: number, giveNew: boolean): number {
    return this.step(at, checkNumber('The delta', delta), giveNew);
  }

  step(at: number, delta: number, giveNew: boolean): number {
    const { memory } = this;
    refuseReentry(memory, at);
    for (let seen = memory.load64(at); ; ) {
      const old = fromBits(seen);
      const found = memory.compareExchange64(at, seen, toBits(old + delta));
      if (found === seen) return giveNew ? old + delta : old;
      seen = found;
    }
  }
}

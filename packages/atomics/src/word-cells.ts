/* Cells of one word. Every primitive is a single atomic access, and so wait-free. */
import { checkInteger, show } from '@latchless/core';
import { refuseReentry } from '@latchless/core/keyed';
import { Cells, type NumberCells } from './cells.ts';

/** Gives `value` back if it is a 32-bit integer. Integers have one zero, so -0 is 0. */
export function checkInt32(name: string, value: number): number {
  return typeof value === 'number' && (value | 0) === value
    ? value | 0
    : checkInteger(name, value, -0x80000000, 0x7fffffff);
}

export function checkBoolean(name: string, value: boolean): boolean {
  if (typeof value === 'boolean') return value;
  throw new TypeError(`${name} must be a boolean, not ${show(value)}`);
}

abstract class WordCells<V> extends Cells<V, number> {
  load(at: number): number {
    return this.memory.load(at);
  }

  exchange(at: number, next: number): number {
    return this.memory.exchange(at, next);
  }

  compareExchange(at: number, expected: number, next: number): number {
    return this.memory.compareExchange(at, expected, next);
  }
}

export class BooleanCells extends WordCells<boolean> {
  encode(value: boolean): number {
    return checkBoolean('The value', value) ? 1 : 0;
  }

  override decode(raw: number): boolean {
    return raw !== 0;
  }
}

/** The commonest operations are overridden, because calls in `Cells` turn megamorphic once they see five subclasses. */
export class IntegerCells extends WordCells<number> implements NumberCells<number> {
  encode(value: number): number {
    return checkInt32('The value', value);
  }

  override get(at: number): number {
    return this.memory.load(at);
  }

  override set(at: number, value: number): void {
    refuseReentry(this.memory, at);
    this.memory.store(at, this.encode(value));
  }

  override compareAndSet(at: number, expected: number, value: number): boolean {
    refuseReentry(this.memory, at);
    return this.memory.cas(at, this.encode(expected), this.encode(value));
  }

  add(at: number, delta: number, giveNew: boolean): number {
    return this.step(at, checkInt32('The delta', delta), giveNew);
  }

  step(at: number, delta: number, giveNew: boolean): number {
    const { memory } = this;
    refuseReentry(memory, at);
    const old = memory.add(at, delta);
    return giveNew ? (old + delta) | 0 : old;
  }
}

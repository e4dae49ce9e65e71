import { show } from '../base/show.ts';
import type { Coder } from '../codecs/coder.ts';
import type { Encoded } from '../values/encoded.ts';

/** Refuses an `increment` that could not work on any value of the codec. */
export function checkDelta(coder: Coder, delta: unknown): void {
  const { kind } = coder;
  const whole = kind === 'int32' || kind === 'uint32' || kind === 'bigint64';
  if (!whole && kind !== 'float64' && kind !== 'float32' && kind !== 'structured') {
    throw new TypeError(`increment needs numeric values, and this map's codec is ${coder.name}`);
  }
  if (typeof delta === 'number') {
    if (whole ? Number.isSafeInteger(delta) : Number.isFinite(delta)) return;
    throw new RangeError(`The ${coder.name} codec cannot be incremented by ${show(delta)}`);
  }
  if (typeof delta === 'bigint' && (kind === 'bigint64' || kind === 'structured')) return;
  throw new TypeError(`The ${coder.name} codec cannot be incremented by ${show(delta)}`);
}

/** Whether a large sum has become infinite, or has carried a count past the integers that a number holds exactly. */
function overflows(old: number, delta: number): boolean {
  if (!Number.isFinite(old + delta)) return Number.isFinite(old);
  const counting = Number.isInteger(old) && Math.abs(old) <= 2 ** 53 && Number.isSafeInteger(delta);
  return counting && BigInt(old) + BigInt(delta) !== BigInt(old + delta);
}

/** The encoded value after an increment, counting an absent value as 0. Throws if it overflows. Runs no user code. */
export function sum(coder: Coder, old: Encoded | undefined, delta: number | bigint): Encoded {
  if (typeof old === 'number' && typeof delta === 'number' && coder.kind !== 'bigint64') {
    const result = old + delta;
    if (Math.abs(result) < 2 ** 53 || !overflows(old, delta)) return coder.encode(result);
    throw new RangeError(`Adding ${delta} to ${old} overflows the ${coder.name} codec`);
  }
  if (coder.kind === 'bigint64') return coder.encode(BigInt((old ?? 0) as number | bigint) + BigInt(delta));
  if (old === undefined) return coder.encode(delta === 0 ? 0 : delta);
  if (typeof old === 'bigint' && (typeof delta === 'bigint' || Number.isSafeInteger(delta))) return old + BigInt(delta);
  throw new TypeError(`Cannot increment ${show(coder.decode(old))} by ${show(delta)}`);
}

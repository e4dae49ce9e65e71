/*
 * Generated code. It is only ever a faster way to do what other code does too, and no text enters it but the names of
 * properties, as quoted strings.
 */
import { tuning } from '../base/tuning.ts';

let forbidden = false;

/** Whether something that has now been used so many times should be compiled. True just once. */
export function paysToCompile(uses: number): boolean {
  return uses === tuning.usesBeforeCompiling;
}

/**
 * The value of `expression`, in which the keys of `scope` are variables, or `undefined` if code may not be generated.
 */
export function compile<T>(expression: string, scope: Record<string, unknown>): T | undefined {
  if (forbidden || !isServer()) return undefined;
  try {
    return new Function(...Object.keys(scope), `'use strict';return ${expression}`)(...Object.values(scope));
  } catch (error) {
    // A full stack says nothing about the next attempt.
    forbidden = !(error instanceof RangeError);
    return undefined;
  }
}

/** The source of an object literal. In one, `__proto__` sets the prototype unless it is computed. */
export function literal(keys: readonly string[], value: (index: number) => string): string {
  const quote = (key: string): string => (key === '__proto__' ? '["__proto__"]' : JSON.stringify(key));
  return `({${keys.map((key, i) => `${quote(key)}:${value(i)}`).join()}})`;
}

/** A browser reports even a caught attempt as a breach of the page's content security policy. */
function isServer(): boolean {
  const { process } = globalThis as { process?: { versions?: { node?: string }; type?: string } };
  return process?.versions?.node !== undefined && process.type !== 'renderer';
}

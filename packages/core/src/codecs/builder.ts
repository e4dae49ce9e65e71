/* Making objects with known keys. An object literal is several times faster than a loop of assignments. */
import { compile, literal, paysToCompile } from './compile.ts';

/** Gives the value of key number `index`. */
type Next<S> = (source: S, index: number) => unknown;

/** Adds a property, also where an assignment would meet `__proto__` or a frozen `Object.prototype`. */
export function define(object: object, key: string, value: unknown): void {
  if (key in Object.prototype) {
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  } else (object as Record<string, unknown>)[key] = value;
}

export class Builder<S> {
  private readonly keys: readonly string[];
  private readonly next: Next<S>;
  private readonly assignable: boolean;
  private compiled: ((source: S) => object) | undefined = undefined;
  private uses = 0;

  constructor(keys: readonly string[], next: Next<S>) {
    this.keys = keys;
    this.next = next;
    this.assignable = !keys.some((key) => key in Object.prototype);
  }

  build(source: S): object {
    return this.compiled !== undefined ? this.compiled(source) : this.assign(source);
  }

  private assign(source: S): object {
    const { keys, next } = this;
    if (paysToCompile(++this.uses))
      this.compiled = compile(`from=>${literal(keys, (i) => `next(from,${i})`)}`, { next });
    const object: Record<string, unknown> = {};
    for (let i = 0; i < keys.length; i++) {
      if (this.assignable) object[keys[i] as string] = next(source, i);
      else define(object, keys[i] as string, next(source, i));
    }
    return object;
  }
}

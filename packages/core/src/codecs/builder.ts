/*
 * Making objects with known keys. An object literal is several times faster than a loop of assignments, so once a builder
 * has been used enough to pay for it, it compiles one. Keys enter that code as quoted strings and in no other way.
 */

/** Gives the value of key number `index`. */
type Next<S> = (source: S, index: number) => unknown;

/** Compiling costs about as much as this many objects. */
const USES_BEFORE_COMPILING = 200;

/** Not in a browser, which reports even a caught attempt as a breach of the page's content security policy. */
function isServer(): boolean {
  const { process } = globalThis as { process?: { versions?: { node?: string }; type?: string } };
  return process?.versions?.node !== undefined && process.type !== 'renderer';
}

let mayCompile = true;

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
    if (mayCompile && ++this.uses === USES_BEFORE_COMPILING) this.compile();
    const { keys, next } = this;
    const object: Record<string, unknown> = {};
    for (let i = 0; i < keys.length; i++) {
      if (this.assignable) object[keys[i] as string] = next(source, i);
      else define(object, keys[i] as string, next(source, i));
    }
    return object;
  }

  private compile(): void {
    mayCompile = isServer();
    if (!mayCompile) return;
    // In a literal, `__proto__` sets the prototype unless it is computed.
    const quote = (key: string): string => (key === '__proto__' ? '["__proto__"]' : JSON.stringify(key));
    const properties = this.keys.map((key, i) => `${quote(key)}:next(source,${i})`);
    try {
      this.compiled = new Function('next', `return source=>({${properties.join()}})`)(this.next);
    } catch (error) {
      // A full stack says nothing about the next attempt.
      mayCompile = error instanceof RangeError;
    }
  }
}

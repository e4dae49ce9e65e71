import { type Encoded, identicalEncoded, Serialized, TYPED } from '../values/encoded.ts';
import { contentsOf } from './deserialize.ts';

/** Equality by value, as `compareAndSet` and `includes` mean it. Runs no user code. */
export function equalEncoded(a: Encoded, b: Encoded): boolean {
  if (a === b) return true;
  if (a instanceof Serialized && b instanceof Serialized) return identicalEncoded(a, b) || equalContents(a, b);
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((field, i) => equalEncoded(field, b[i]));
  return identicalEncoded(a, b);
}

function equalContents(a: Serialized, b: Serialized): boolean {
  if (a.flags & TYPED) return equalEncoded(contentsOf(a) as Encoded, contentsOf(b) as Encoded);
  const classes = new Classes();
  return classes.of(contentsOf(a)) === classes.of(contentsOf(b));
}

/** Numbers values so that equal ones, and no others, share a number. Each object is visited once. */
class Classes {
  /** Primitives by value, which is SameValueZero, and objects by identity. */
  private readonly known: Map<unknown, number> = new Map();
  private readonly byDescription: Map<string, number> = new Map();
  private count = 0;

  of(value: unknown): number {
    let number = this.known.get(value);
    if (number !== undefined) return number;
    if (typeof value === 'object' && value !== null) {
      const description = `${Object.prototype.toString.call(value)}${this.describe(value)}`;
      number = this.byDescription.get(description) ?? this.count++;
      this.byDescription.set(description, number);
    } else number = this.count++;
    this.known.set(value, number);
    return number;
  }

  private describe(value: object): string {
    if (value instanceof Date) return String(value.getTime());
    if (ArrayBuffer.isView(value)) return (value as Float64Array).join();
    const entries = value instanceof Map || value instanceof Set ? [...value.entries()] : Object.entries(value);
    const pairs = entries.map(([key, item]) => `${this.of(key)}:${this.of(item)}`);
    return `${Array.isArray(value) ? value.length : ''} ${pairs.sort().join()}`;
  }
}

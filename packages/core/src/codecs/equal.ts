import { isObject } from '../base/objects.ts';
import { type Encoded, identicalEncoded, Serialized, SHARING, TYPED } from '../values/encoded.ts';
import { contentsOf } from './deserialize.ts';
import { digest } from './digest.ts';
import { isList, stateOf } from './state.ts';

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
  return new Comparison(((a.flags | b.flags) & SHARING) !== 0).equal(contentsOf(a), contentsOf(b));
}

type Collection = Map<unknown, unknown> | Set<unknown>;

/** Equal entries of a collection, and how many of them have not found their match. */
interface Alike {
  readonly entry: unknown;
  unmatched: number;
}

/** Walks two decoded values side by side, up to the first difference. */
class Comparison {
  /** Leads from an object to one that was found equal, as in union-find, so that shared objects are walked once. */
  private readonly leaders: Map<object, object> | undefined;
  private digests: Map<object, number> | undefined = undefined;

  constructor(sharing: boolean) {
    this.leaders = sharing ? new Map() : undefined;
  }

  equal(a: unknown, b: unknown): boolean {
    if (a === b) return true;
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
    const { leaders } = this;
    if (leaders === undefined) return this.objects(a, b);
    const [left, right] = [leaderOf(leaders, a), leaderOf(leaders, b)];
    if (left === right) return true;
    if (!this.objects(a, b)) return false;
    leaders.set(left, right);
    return true;
  }

  private objects(a: object, b: object): boolean {
    if (!sameKind(a, b)) return false;
    if (a instanceof Uint8Array && b instanceof Uint8Array) return identicalEncoded(a, b);
    if (isList(a) || isList(b)) return isList(a) && isList(b) && this.lists(a, b);
    if (a instanceof Map || a instanceof Set) return this.collections(a, b as Collection);
    if (Array.isArray(a) && a.length !== (b as unknown[]).length) return false;
    const state = stateOf(a);
    return state !== undefined ? this.equal(state, stateOf(b)) : this.properties(a, b);
  }

  private lists(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
    if (a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) {
      const item = a[i];
      if (item !== b[i] ? !this.equal(item, b[i]) : item === undefined && i in a !== i in b) return false;
    }
    return true;
  }

  private properties(a: object, b: object): boolean {
    const keys = Object.keys(a);
    if (keys.length !== Object.keys(b).length) return false;
    return keys.every((key) => Object.hasOwn(b, key) && this.equal(Reflect.get(a, key), Reflect.get(b, key)));
  }

  /** An entry whose key is a primitive is looked up. The others are matched among those with the same digest. */
  private collections(a: Collection, b: Collection): boolean {
    if (a.size !== b.size) return false;
    const byDigest = new Map<number, Alike[]>();
    for (const entry of b.entries()) {
      if (isObject(entry[0])) this.alikeOf(byDigest, b instanceof Map ? entry : entry[0]).unmatched++;
    }
    for (const entry of a.entries()) {
      const [key, item] = entry;
      if (isObject(key)) {
        if (this.alikeOf(byDigest, b instanceof Map ? entry : key).unmatched-- === 0) return false;
      } else if (!b.has(key) || (b instanceof Map && !this.equal(item, b.get(key)))) return false;
    }
    return true;
  }

  private alikeOf(byDigest: Map<number, Alike[]>, entry: unknown): Alike {
    this.digests ??= new Map();
    const bits = digest(entry, this.digests);
    const candidates = byDigest.get(bits) ?? [];
    const known = candidates.find((alike) => this.equal(entry, alike.entry));
    if (known !== undefined) return known;
    const alike = { entry, unmatched: 0 };
    byDigest.set(bits, [...candidates, alike]);
    return alike;
  }
}

function leaderOf(leaders: Map<object, object>, object: object): object {
  let leader = object;
  for (let next = leaders.get(leader); next !== undefined; next = leaders.get(leader)) {
    const further = leaders.get(next) ?? next;
    leaders.set(leader, further);
    leader = further;
  }
  return leader;
}

/** A `Buffer` is of a kind with a `Uint8Array`, and an object without a prototype with a plain one. */
function sameKind(a: object, b: object): boolean {
  if (Object.getPrototypeOf(a) === Object.getPrototypeOf(b)) return true;
  return !(a instanceof Error) && Object.prototype.toString.call(a) === Object.prototype.toString.call(b);
}

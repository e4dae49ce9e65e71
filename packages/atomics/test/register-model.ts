/** Equality by value, for JSON, bytes and URLs. */
function equal(a, b) {
  if (Object(a) !== a || Object(b) !== b) return a === b || Object.is(a, b);
  if (a.href !== b.href && a instanceof URL) return false;
  const keys = Object.keys(a);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && equal(a[key], b[key]))
  );
}

/** What an atomic variable that holds `state` does. `plus` is its arithmetic, and `change` the update callback. */
export function registerStep(state, op, args, { plus, one, change }) {
  const [a, b] = args;
  const old = (next) => ({ state: next, result: state });
  const fresh = (next) => ({ state: next, result: next });
  const steps = {
    get: () => old(state),
    set: () => ({ state: a }),
    getAndSet: () => old(a),
    compareAndSet: () => ({ state: equal(state, a) ? b : state, result: equal(state, a) }),
    compareAndExchange: () => old(equal(state, a) ? b : state),
    getAndUpdate: () => old(change(state, a)),
    updateAndGet: () => fresh(change(state, a)),
    getAndAccumulate: () => old(change(state, a)),
    accumulateAndGet: () => fresh(change(state, a)),
    getAndAdd: () => old(plus(state, a)),
    addAndGet: () => fresh(plus(state, a)),
    getAndIncrement: () => old(plus(state, one)),
    incrementAndGet: () => fresh(plus(state, one)),
    getAndDecrement: () => old(plus(state, -one)),
    decrementAndGet: () => fresh(plus(state, -one)),
  };
  return steps[op]();
}

export const VALUE_OPS = {
  get: 0,
  set: 1,
  getAndSet: 1,
  compareAndSet: 2,
  compareAndExchange: 2,
  getAndUpdate: 1,
  updateAndGet: 1,
  getAndAccumulate: 1,
  accumulateAndGet: 1,
};
export const NUMBER_OPS = {
  ...VALUE_OPS,
  getAndAdd: 1,
  addAndGet: 1,
  getAndIncrement: 0,
  incrementAndGet: 0,
  getAndDecrement: 0,
  decrementAndGet: 0,
};

/** Makes the call that `registerStep` describes. `prefix` is the index of an array. */
export function call(atomic, prefix, op, args, change) {
  if (/update/i.test(op)) return atomic[op](...prefix, (value) => change(value, args[0]));
  return atomic[op](...prefix, ...args, ...(/accumulate/i.test(op) ? [change] : []));
}

export const integers = { plus: (a, b) => (a + b) | 0, one: 1, change: (a, b) => Math.imul(a, 3) ^ b };
export const longs = { plus: (a, b) => BigInt.asIntN(64, a + b), one: 1n, change: (a, b) => (a >> 1n) ^ b };
export const doubles = { plus: (a, b) => a + b, one: 1, change: (a, b) => b - a };
export const booleans = { change: (a, b) => a !== b };
export const anything = { change: (a, b) => (a === null ? b : equal(a, b) ? null : a) };

/** The same for a reference with a stamp or mark, whose state is `[reference, tag]`. */
export function taggedStep(state, op, args) {
  const [reference, tag] = state;
  if (op === 'get') return { state, result: state };
  if (op === 'getReference') return { state, result: reference };
  if (op === 'getTag') return { state, result: tag };
  if (op === 'set') return { state: args };
  const result = equal(reference, args[0]) && (op === 'attempt' || tag === args[2]);
  return { state: !result ? state : op === 'attempt' ? [reference, args[1]] : [args[1], args[3]], result };
}

export const taggedOperations = {
  get: (atomic) => Object.values(atomic.get()),
  getReference: (atomic) => atomic.getReference(),
  getTag: (atomic) => atomic.getStamp?.() ?? atomic.isMarked(),
  set: (atomic, ...args) => atomic.set(...args),
  attempt: (atomic, ...args) => (atomic.attemptStamp ?? atomic.attemptMark).apply(atomic, args),
  compareAndSet: (atomic, ...args) => atomic.compareAndSet(...args),
};

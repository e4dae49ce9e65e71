import fc from 'fast-check';

/** Calls `[op, ...args]` of operations that take so many values. */
export const callsOf = (ops, values) =>
  fc.oneof(...Object.entries(ops).map(([op, count]) => fc.tuple(fc.constant(op), ...Array(count).fill(values))));

export const taggedCalls = (references, tags) =>
  fc.oneof(
    fc.constantFrom(['get'], ['getReference'], ['getTag']),
    fc.tuple(fc.constantFrom('set', 'attempt'), references, tags),
    fc.tuple(fc.constant('compareAndSet'), references, references, tags, tags),
  );

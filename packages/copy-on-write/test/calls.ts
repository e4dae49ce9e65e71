import fc from 'fast-check';

const call = (op, ...args) => fc.tuple(fc.constant(op), ...args);

/** Random calls of the subject's operations, for each kind of collection. */
export function callsOf(values, keys, index) {
  const few = fc.array(values, { maxLength: 3 });
  const from = fc.option(index, { nil: undefined });
  const common = [call('all'), call('snapshot'), call('count'), call('rotate')];
  const mix = (growth, ...rest) =>
    fc.oneof(
      { arbitrary: growth, weight: 10 },
      { arbitrary: fc.oneof(...rest), weight: 20 },
      { arbitrary: fc.oneof(...common), weight: 8 },
      { arbitrary: call('clear'), weight: 1 },
    );
  return {
    list: mix(
      fc.oneof(
        few.map((vs) => ['push', ...vs]),
        call('insert', index, values),
        call('addAllAbsent', few),
      ),
      call('at', index),
      call('indexOf', values, from),
      call('indexOf', values),
      call('lastIndexOf', values, from),
      call('setAt', index, values),
      call('removeAt', index),
      call('remove', values),
      call('removeStrings'),
      call('addIfAbsent', values),
    ),
    set: mix(call('add', values), call('has', values), call('delete', values)),
    map: mix(call('put', keys, values), call('get', keys), call('hasKey', keys), call('deleteKey', keys)),
  };
}

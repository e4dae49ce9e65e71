/** Names a value in an error message, briefly, without running any of its code. */
export function show(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
    case 'bigint':
      return BigInt.asIntN(256, value) === value ? `${value}n` : 'a huge bigint';
    case 'function':
      return value.name ? `the function ${value.name}` : 'a function';
    case 'object': {
      if (value === null) return 'null';
      if (Object.getPrototypeOf(value) === Array.prototype) return 'an array';
      if (Object.hasOwn(value, 'latchless') && Object.hasOwn(value, 'layout')) return 'a handle';
      const name: unknown = Object.getPrototypeOf(value)?.constructor?.name;
      return name && name !== 'Object' ? `an instance of ${name}` : 'an object';
    }
    default:
      return Object.is(value, -0) ? '-0' : String(value);
  }
}

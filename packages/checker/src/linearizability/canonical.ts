/**
 * Text that is equal for values of equal structure, and readable. The order of properties is ignored; that of `Map`
 * and `Set` entries is not.
 */
export function canonical(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join(', ')}]`;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (Symbol.iterator in value) return value.constructor.name + canonical([...(value as Iterable<unknown>)]);
  const fields = Object.entries(value).map(([name, field]) => `${name}: ${canonical(field)}`);
  return `{${fields.sort().join(', ')}}`;
}

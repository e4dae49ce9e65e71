/* What the tests of the table's clients look at, beyond its interface. */
export * from '../src/layout.ts';
export * from '../src/sizing.ts';
export { Table } from '../src/table.ts';

/* `@latchless/hash-map/buckets`: the entries behind a table's slots, for a client that gives their cells its own meaning. */
export { entriesIn, findEntry, newEntry, rebuild, STALE } from './bucket.ts';
export { bucketOf, CELL, KEY, SEALED } from './layout.ts';

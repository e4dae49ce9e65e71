/* Prints the totals of a `LATCHLESS_COUNTS` file, by package. */
import { readFileSync } from 'node:fs';

const [path] = process.argv.slice(2);
if (path === undefined) throw new TypeError('Give the file that LATCHLESS_COUNTS named');

const totals: Record<string, Record<string, number>> = {};
const all: Record<string, number> = {};
for (const line of readFileSync(path, 'utf8').split('\n').filter(Boolean)) {
  const { file, mode: _mode, name: _name, ...counts } = JSON.parse(line);
  const key = file.split('/').slice(0, 2).join('/');
  const row = totals[key] ?? {};
  totals[key] = row;
  for (const [column, count] of Object.entries<number>(counts)) {
    for (const sums of [row, all]) sums[column] = (sums[column] ?? 0) + count;
  }
}
console.table({ ...Object.fromEntries(Object.entries(totals).sort(([a], [b]) => a.localeCompare(b))), all });

/* Prints the totals of a `LATCHLESS_COUNTS` file by package and by kind of check, and the checks that took longest. */
import { readFileSync } from 'node:fs';

interface Line {
  readonly file: string;
  readonly name: string;
  readonly mode: string;
  readonly milliseconds: number;
}

const SLOWEST = 15;

const [path] = process.argv.slice(2);
if (path === undefined) throw new TypeError('Give the file that LATCHLESS_COUNTS named');

const lines: Line[] = readFileSync(path, 'utf8')
  .split('\n')
  .filter(Boolean)
  .map((line) => JSON.parse(line));

function sum(group: readonly Line[]): Record<string, number> {
  const sums: Record<string, number> = {};
  for (const [column, count] of group.flatMap((line) => Object.entries(line))) {
    if (typeof count === 'number') sums[column] = (sums[column] ?? 0) + count;
  }
  return sums;
}

function printBy(keyOf: (line: Line) => string): void {
  const keys = [...new Set(lines.map(keyOf))].sort();
  const rows = keys.map((key) => [key, sum(lines.filter((line) => keyOf(line) === key))]);
  console.table({ ...Object.fromEntries(rows), all: sum(lines) });
}

printBy(({ file }) => file.split('/').slice(0, 2).join('/'));
printBy(({ mode }) => mode);
console.table(lines.sort((a, b) => b.milliseconds - a.milliseconds).slice(0, SLOWEST), [
  'file',
  'name',
  'milliseconds',
]);

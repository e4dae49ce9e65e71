/* The Markdown between the markers of docs/benchmarks.md. */
import type { CaseResult, EntryResult, Results } from '../harness/results.ts';
import type { Metric } from '../harness/types.ts';
import { againstRows } from './against.ts';
import { byFamily, figure, millions, spreadOf, targetRows, threadsOf } from './format.ts';

/** The entries of one case at one thread count: a line of a table, or a panel of a chart. */
export interface Heat {
  name: string;
  threads: number;
  entries: EntryResult[];
}

/** The Markdown for the heats of one group. */
export type Table = (heats: Heat[]) => string;

/** Without the twins of an earlier commit, which have a table of their own. */
export function heatsOf(cases: CaseResult[]): Heat[] {
  return cases.flatMap(({ name, entries }) =>
    [...new Set(entries.map(({ threads }) => threads))].map((threads) => ({
      name,
      threads,
      entries: entries.filter((entry) => entry.threads === threads && entry.twinOf === undefined),
    })),
  );
}

/** The text for the marker `section`: `machine`, `targets`, `against`, `chromium`, `failures` or a group of cases. */
export function renderSection(section: string, results: Results, tables: Record<string, Table>): string {
  if (section === 'machine') return machine(results);
  if (section === 'targets') return markdown(targetRows(byFamily(results.targets)), 2, 3);
  if (section === 'against') return against(results);
  if (section === 'chromium') return chromium(results);
  if (section === 'failures') return failures(results);
  const heats = heatsOf(results.cases.filter(({ group }) => group === section));
  if (heats.length === 0) return 'Not measured in this run.';
  return (tables[section] ?? rates)(heats);
}

function machine({ hardware, versions, command, date, seconds, against }: Results): string {
  const software = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return [
    `Measured by \`${command}\` on ${date.slice(0, 10)}, in ${seconds} s.`,
    `Hardware: ${hardware.cpu}, ${hardware.cores} cores, ${hardware.memoryGiB} GiB, ${hardware.platform}.`,
    `Software: ${software.join(', ')}.`,
    ...(against === undefined ? [] : [`"The release" is commit ${against}.`]),
  ].join('\n');
}

/** Heats against contenders, with whichever are more as the rows. */
export function rates(heats: Heat[]): string {
  const contenders = contendersOf(heats);
  const sameThreads = heats.every(({ threads }) => threads === heats[0]?.threads);
  const corner = `Millions a second${sameThreads ? `, ${threadsOf(heats[0]?.threads ?? 1)}` : ''}`;
  const rows = heats.map(({ name, threads, entries }) => [
    `\`${name}\`${sameThreads ? '' : `, ${threadsOf(threads)}`}`,
    ...cells(contenders, entries, millions),
  ]);
  const header = [corner, ...contenders];
  const table = [header, ...rows];
  const turned = header.map((_, column) => table.map((row) => row[column] as string));
  return markdown(contenders.length > heats.length ? turned : table, 1);
}

/** Nanoseconds an operation, a line for each heat. */
export function times(heats: Heat[]): string {
  const contenders = contendersOf(heats);
  const rows = heats.map(({ name, entries }) => [
    `\`${name}\``,
    ...cells(contenders, entries, (entry) => 1000 / millions(entry)),
  ]);
  return markdown([['Nanoseconds each', ...contenders], ...rows], 1);
}

function contendersOf(heats: Heat[]): string[] {
  return [...new Set(heats.flatMap(({ entries }) => entries.map(({ contender }) => contender)))];
}

/** A cell for each contender. The fastest is bold. */
function cells(contenders: string[], entries: EntryResult[], shown: (entry: EntryResult) => number): string[] {
  return contenders.map((contender) => {
    const entry = entries.find((other) => other.contender === contender);
    if (entry?.status !== 'ok') return entry?.status ?? '';
    const fastest = millions(entry) === Math.max(...entries.map(millions));
    return `${fastest ? `**${figure(shown(entry))}**` : figure(shown(entry))} ${spreadOf(entry)}`;
  });
}

/** The whole of a run in Chromium. */
function chromium(results: Results): string {
  const groups = [...new Set(results.cases.map(({ group }) => group))];
  const tables = groups.map((name) => times(heatsOf(results.cases.filter(({ group }) => group === name))));
  return [machine(results), ...tables, ...(results.against ? [against(results)] : []), failures(results)].join('\n\n');
}

function against({ against: commit, cases }: Results): string {
  if (commit === undefined) return 'This run had no `--against`.';
  const rows = againstRows(cases);
  const count = (verdict: string): number => rows.filter((row) => row.at(-1) === verdict).length;
  const summary = `${count('faster')} rows are faster, ${count('SLOWER')} slower, and ${count('within noise')} within noise`;
  return `Against ${commit}, ${summary}.\n\n<details><summary>Every row</summary>\n\n${markdown(rows, 2, 5)}\n\n</details>`;
}

export interface Column {
  heading: string;
  metric: Metric;
  /** Multiplies the median. */
  scale?: number;
}

/** A line for each entry, and a column for each of some metrics. */
export function figuresTable(columns: Column[]): Table {
  const cell = ({ metrics }: EntryResult, { metric, scale = 1 }: Column): string =>
    metrics[metric] === undefined ? '' : figure(metrics[metric].median * scale);
  return (heats) => {
    const rows = heats.flatMap(({ name, threads, entries }) =>
      entries
        .filter(({ status }) => status === 'ok')
        .map((entry, index) => [
          index === 0 ? `\`${name}\`, ${threadsOf(threads)}` : '',
          entry.contender,
          ...columns.map((column) => cell(entry, column)),
        ]),
    );
    return markdown([['Case', 'Contender', ...columns.map(({ heading }) => heading)], ...rows], 2);
  };
}

/** One line for each contender and reason. */
function failures({ cases }: Results): string {
  const places = new Map<string, Set<string>>();
  for (const { name, entries } of cases) {
    for (const { contender, status, reason } of entries.filter((entry) => entry.status !== 'ok')) {
      const line = `${contender}, ${status}: ${reason}`;
      places.set(line, (places.get(line) ?? new Set()).add(`\`${name}\``));
    }
  }
  const lines = [...places].map(([line, names]) => `- ${line} (${[...names].join(', ')})`);
  return lines.join('\n') || 'Every contender finished every case with the right answers.';
}

/** A table padded as Biome pads it. The columns from `firstNumber` to before `end` are set to the right. */
export function markdown([header = [], ...rows]: string[][], firstNumber: number, end = header.length): string {
  const toRight = (column: number): boolean => column >= firstNumber && column < end;
  const rule = header.map((_, column) => (toRight(column) ? '---:' : '---'));
  const lines = [header, rule, ...rows];
  const widths = header.map((_, column) => Math.max(...lines.map((cells) => cells[column]?.length ?? 0)));
  const padded = (cells: string[]): string[] => {
    const filler = cells === rule ? '-' : ' ';
    return widths.map((width, column) => {
      const cell = cells[column] ?? '';
      return toRight(column) ? cell.padStart(width, filler) : cell.padEnd(width, filler);
    });
  };
  return lines.map((cells) => `| ${padded(cells).join(' | ')} |`).join('\n');
}

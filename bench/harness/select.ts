import { isMainRow, type MainRow } from './main-rows.ts';
import { type Options, UsageError } from './options.ts';
import { needs, type Target } from './targets.ts';
import type { Case, Entry } from './types.ts';

export interface Selection {
  definition: Case;
  entries: Entry[];
}

/** The cases and entries that the command line asks for. */
export function select(cases: Case[], targets: Target[], options: Options, rows: MainRow[] = []): Selection[] {
  const filtered = new Set(options.filters.flatMap((filter) => applyFilter(cases, filter)));
  const wanted = (definition: Case, { contender, threads }: Entry): boolean => {
    if (options.filters.length > 0) return filtered.has(`${definition.name}:${contender.name}`);
    if (options.headline) return isMainRow(rows, definition.name, contender.name, threads);
    if (!options.quick || options.chromium) return true;
    return definition.quick ? !('java' in contender) : needs(targets, definition.name, contender.name, threads);
  };
  return cases
    .map((definition) => ({
      definition,
      entries: threadCounts(definition, options.threads)
        .flatMap((threads) => definition.contenders.map((contender) => ({ contender, threads })))
        .filter((entry) => wanted(definition, entry)),
    }))
    .filter(({ entries }) => entries.length > 0);
}

function threadCounts({ threads }: Case, asked: number[] | undefined): number[] {
  if (Array.isArray(threads)) return asked ?? threads;
  return [threads === 'solo' ? 1 : threads];
}

/** The `case:contender` pairs that one filter selects. */
function applyFilter(cases: Case[], filter: string): string[] {
  const [casePart = '', contenderParts = ''] = filter.split(':');
  const chosen = matching(cases, casePart);
  if (chosen.length === 0) throw new UsageError(`No case matches "${casePart}"; --list shows them all`);
  const pairs = chosen.flatMap(({ name: owner, contenders }) => contenders.map(({ name }) => ({ owner, name })));
  return contenderParts.split(',').flatMap((part) => {
    const found = matching(pairs, part);
    if (found.length > 0) return found.map(({ owner, name }) => `${owner}:${name}`);
    const names = [...new Set(pairs.map(({ name }) => name))];
    throw new UsageError(`No contender matches "${part}"; there are ${names.join(', ')}`);
  });
}

function matching<T extends { name: string }>(items: T[], part: string): T[] {
  const exact = items.filter(({ name }) => name === part);
  return exact.length > 0 ? exact : items.filter(({ name }) => name.toLowerCase().includes(part.toLowerCase()));
}

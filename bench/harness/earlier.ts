/*
 * An earlier build of the library as a contender. Today's cases and workers are compiled a second time with `latchless`
 * meaning that build, so each contender of ours has a twin that differs in nothing else.
 */
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as latchless from 'latchless';
import type { Selection } from './select.ts';
import type { Case, Entry } from './types.ts';

export interface Earlier {
  /** Follows the name of each twin. */
  label: string;
  /** A module with every export of today's library, where those that the build lacks are `undefined`. */
  library: string;
  worker: string;
  cases: Case[];
}

/** Compiles the suite in the folder `bench` against the package in the folder `built`. */
export async function loadEarlier(bench: string, built: string, label: string): Promise<Earlier> {
  const outdir = join(bench, 'dist', label);
  const entry = join(built, 'dist/index.js');
  const present = await import(pathToFileURL(entry).href);
  const lacking = Object.keys(latchless).filter((name) => !(name in present));
  const library = join(built, 'library.js');
  mkdirSync(outdir, { recursive: true });
  writeFileSync(
    library,
    `export * from './dist/index.js';\n${lacking.map((name) => `export let ${name};\n`).join('')}`,
  );
  const workers = readdirSync(bench).filter((name) => name.endsWith('worker.ts'));
  const { buildSync } = await import('esbuild');
  buildSync({
    entryPoints: ['cases/index.ts', ...workers].map((name) => join(bench, name)),
    entryNames: '[name]',
    outdir,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    alias: {
      latchless: pathToFileURL(library).href,
      'latchless/node': pathToFileURL(join(built, 'dist/node.js')).href,
    },
  });
  const { cases } = await import(pathToFileURL(join(outdir, 'index.js')).href);
  return { label, library, worker: join(outdir, 'worker.js'), cases };
}

/** Puts its twin after each entry of ours. */
export function withEarlier(selections: Selection[], earlier: Earlier): Selection[] {
  return selections.map(({ definition, entries }) => {
    const twins = earlier.cases.find(({ name }) => name === definition.name)?.contenders ?? definition.contenders;
    const paired = (entry: Entry): Entry[] => {
      const twin = twins.find(({ name }) => name === entry.contender.name);
      return twin && 'ours' in twin && twin.ours ? [entry, { ...entry, contender: twin, earlier }] : [entry];
    };
    return { definition, entries: entries.flatMap(paired) };
  });
}

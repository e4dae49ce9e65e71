import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll } from 'vitest';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

const cache = join(checkout, 'node_modules/.cache');
mkdirSync(cache, { recursive: true });
export const scratch = mkdtempSync(join(cache, 'test-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Compiles a TypeScript worker or program, with the library's source, into one file that Node can run. */
export function bundle(source: URL): string {
  const entry = fileURLToPath(source);
  const outfile = join(scratch, `${basename(entry, '.ts')}.mjs`);
  buildSync({ entryPoints: [entry], outfile, bundle: true, format: 'esm', platform: 'node', external: ['piscina'] });
  return outfile;
}

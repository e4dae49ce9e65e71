import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { expect } from 'vitest';
import { checkout } from '../support/bundle.ts';
import { scenarios } from './scenarios.ts';

/** Set by CI, where a runtime that is missing is a failure. Elsewhere its tests are reported as skipped. */
export const everyRuntime = process.env.LATCHLESS_EVERY_RUNTIME === '1';

/** A program of this folder, bundled with the built package as an application would be. */
export function application(name: string, platform: 'node' | 'browser'): string {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(new URL(name, import.meta.url))],
    alias: { latchless: join(checkout, 'dist/index.js') },
    bundle: true,
    minify: true,
    format: 'esm',
    platform,
    write: false,
  });
  return outputFiles[0].text;
}

export function expectAllPassed(results): void {
  expect(results).toEqual(Object.fromEntries(Object.keys(scenarios).map((name) => [name, 'ok'])));
}

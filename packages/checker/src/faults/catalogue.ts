/*
 * The exhaustive checks that the tests make. With `LATCHLESS_CATALOGUE` set, a test does not run them, but writes each
 * into that folder. So there is one list of scenarios, and a fault counts as caught only if `npm test` would fail.
 */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { checkout } from '../checkout.ts';
import type { SubjectSource } from '../harness/source.ts';
import { canonical } from '../linearizability/canonical.ts';
import type { Rules } from '../scheduler/cast.ts';
import type { Scenario } from '../subject.ts';

export interface Check {
  /** The test that makes it. */
  readonly name: string;
  readonly source: SubjectSource;
  readonly scenario: Scenario;
  readonly rules: Rules;
  readonly preemptions: number;
  readonly reduce: boolean;
}

export const catalogue: string | undefined = process.env.LATCHLESS_CATALOGUE;

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Equal for checks that do the same. */
export function keyOf({ name: _, ...check }: Check): string {
  return digest(canonical(check));
}

export function enlist(folder: string, check: Check): void {
  writeFileSync(join(folder, keyOf(check)), serialize(check));
}

/** The checks of these test files, at the bounds of `npm test`. */
export function checksOf(tests: readonly string[]): Check[] {
  const folder = mkdtempSync(join(tmpdir(), 'latchless-checks-'));
  try {
    const env = { ...process.env, LATCHLESS_CATALOGUE: folder, LATCHLESS_SOAK: '', LATCHLESS_COUNTS: '' };
    const args = [join(checkout, 'node_modules/vitest/vitest.mjs'), 'run', '--maxWorkers', '1', ...tests];
    // A test that looks at a check's counts fails here, so only a file that cannot be loaded is an error.
    const { stderr } = spawnSync(process.execPath, args, { cwd: checkout, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
    const checks: Check[] = readdirSync(folder).map((name) => deserialize(readFileSync(join(folder, name))));
    if (checks.length === 0 || stderr.includes('Failed Suites')) throw new Error(`Cannot list the checks:\n${stderr}`);
    return checks;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

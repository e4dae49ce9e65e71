/* Finds, for each fault of one package, a check that catches it. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Piscina } from 'piscina';
import { bundleWith } from '../harness/source.ts';
import { type Check, digest, keyOf } from './catalogue.ts';
import type { GeneratedFault, Planted } from './fault.ts';
import type { Finding, Trial } from './worker.ts';

/** A fault can make a loop that touches no shared memory, which the scheduler would not end. */
const TRIAL_MILLISECONDS = 900_000;

export interface Hunt {
  readonly pool: Piscina;
  readonly planted: Planted;
  readonly faults: readonly GeneratedFault[];
  readonly checks: readonly Check[];
  readonly quick: boolean;
  /** A file that keeps findings for as long as the code, the check and the `checker` stay the same. */
  readonly memo: string | undefined;
  readonly checker: string;
}

/** The name of the test that catches a fault; or else the number of checks that reach it. */
export type Verdict = string | number;

export async function hunt({ pool, planted, faults, checks, quick, memo, checker }: Hunt): Promise<Verdict[]> {
  const earlier = memo !== undefined && existsSync(memo) ? JSON.parse(readFileSync(memo, 'utf8')) : {};
  const known: Record<string, Record<number, Finding>> = {};
  const bundles = new Map<string, Promise<string>>();
  const entries = await Promise.all(
    checks.map(async (check) => {
      const subject = JSON.stringify(check.source);
      if (!bundles.has(subject)) bundles.set(subject, bundleWith(check.source, planted.sources));
      const code = await (bundles.get(subject) as Promise<string>);
      const key = digest(checker + keyOf(check) + code);
      const findings: Record<number, Finding> = earlier[key] ?? {};
      known[key] = findings;
      return { check, code, findings };
    }),
  );
  entries.sort((a, b) => sizeOf(a.check) - sizeOf(b.check));
  const catcherOf = ({ id }: GeneratedFault): Check | undefined =>
    entries.find(({ findings }) => findings[id] === 'caught')?.check;

  async function tryEach(thorough: boolean): Promise<void> {
    const queue = entries.values();
    const work = async (): Promise<void> => {
      for (const { check, code, findings } of queue) {
        const isOpen = ({ id, excuse }: GeneratedFault): boolean =>
          thorough ? findings[id] === 'unproven' && excuse === undefined : findings[id] === undefined;
        const ids = faults.filter((fault) => isOpen(fault) && !catcherOf(fault)).map(({ id }) => id);
        if (ids.length === 0) continue;
        const trial: Trial = { check, code, faults: ids, thorough };
        const found: Finding[] = await pool
          .run(trial, { signal: AbortSignal.timeout(TRIAL_MILLISECONDS) })
          .catch((cause) => {
            throw new Error(`"${check.name}" could not be run: ${cause.message}`, { cause });
          });
        for (const [index, id] of ids.entries()) findings[id] = found[index] as Finding;
        if (memo === undefined) continue;
        mkdirSync(dirname(memo), { recursive: true });
        writeFileSync(memo, JSON.stringify(known));
      }
    };
    await Promise.all(Array.from({ length: pool.maxThreads }, work));
  }

  await tryEach(false);
  if (!quick) await tryEach(true);
  const reaching = ({ id }: GeneratedFault): number =>
    entries.filter(({ findings }) => findings[id] !== 'unreached').length;
  return faults.map((fault) => catcherOf(fault)?.name ?? reaching(fault));
}

/** A guess at its cost, so that the short checks take most faults away before the long ones run. */
function sizeOf({ scenario: { threads }, rules, preemptions }: Check): number {
  const calls = threads.flat().length;
  return calls ** (1 + preemptions + (rules.stop?.length === 0 ? 0 : (rules.deaths ?? 1)) + (rules.throwIn ? 1 : 0));
}

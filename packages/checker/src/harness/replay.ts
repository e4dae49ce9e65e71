import { createHash } from 'node:crypto';
import { relative } from 'node:path';
import { expect, TestRunner } from 'vitest';
import { soak } from '../../../../test/support/seed.ts';
import { checkout } from '../checkout.ts';
import { probe } from '../coverage/probe.ts';
import { catalogue } from '../faults/catalogue.ts';
import { canonical } from '../linearizability/canonical.ts';
import { formatPlan, type Plan, parsePlan } from '../scheduler/plan.ts';
import type { SubjectSource } from './source.ts';

export function runningTest(): { file: string; name: string } {
  const { testPath = checkout, currentTestName = '' } = expect.getState();
  return { file: relative(checkout, testPath), name: currentTestName };
}

/** Skips the present test while coverage is measured or the checks are listed, to which it could add nothing. */
export function skipIfSurveying(): void {
  if (probe || catalogue) TestRunner.getCurrentTest()?.context.skip();
}

/** The shell command that runs the present test with `variable` set. */
export function replayCommand(variable: string, value: string | number): string {
  const { file, name } = runningTest();
  const pattern = name.replace(/[\\^$.*+?()[\]{}|']/g, '.').replaceAll(' > ', '.*');
  return `Replay: ${variable}=${value} npx vitest run${soak ? ' --mode soak' : ''} ${file} -t '${pattern}'`;
}

/** Tells one check from the others that its test makes. */
export function checkId(source: SubjectSource, ...details: unknown[]): string {
  const text = canonical([relative(checkout, source.file), source.name, source.fault, details]);
  return createHash('sha256').update(text).digest('hex').slice(0, 8);
}

export function planCommand(id: string, plan: Plan): string {
  return replayCommand('LATCHLESS_REPLAY', `${id}:${formatPlan(plan)}`);
}

/** The one schedule that the environment asks this check to run, if any. */
export function requestedPlan(id: string): Plan | undefined {
  const [wanted, plan = ''] = process.env.LATCHLESS_REPLAY?.split(':') ?? [];
  return wanted === id ? parsePlan(plan) : undefined;
}

import { availableParallelism, cpus, totalmem } from 'node:os';
import type { Summary } from './statistics.ts';
import type { Metric } from './types.ts';

export type Status = 'ok' | 'skipped' | 'cut off' | 'wrong answer' | 'failed';

export interface EntryResult {
  contender: string;
  ours: boolean;
  /** For an entry of the commit that `--against` names: the same contender of today. */
  twinOf?: string;
  threads: number;
  status: Status;
  /** Why the status is not `'ok'`. */
  reason?: string;
  /** `rate` is in operations a second, all threads together. */
  metrics: Partial<Record<Metric, Summary>>;
}

export interface CaseResult {
  name: string;
  group: string;
  params: unknown;
  entries: EntryResult[];
}

export interface TargetResult {
  work: string;
  family?: string;
  target: string;
  /** Absent when something that it needs did not run. */
  measured?: number;
  unit: string;
  verdict: 'met' | 'missed' | 'not run';
}

export interface Hardware {
  cpu: string;
  cores: number;
  memoryGiB: number;
  platform: string;
}

/** What `--json` writes and `--report` reads. */
export interface Results {
  command: string;
  date: string;
  seconds: number;
  hardware: Hardware;
  /** The commit that `--against` named. */
  against?: string;
  versions: Record<string, string>;
  cases: CaseResult[];
  targets: TargetResult[];
}

export function describeHardware(): Hardware {
  return {
    cpu: cpus()[0]?.model.trim() ?? 'unknown processor',
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    platform: `${process.platform} ${process.arch}`,
  };
}

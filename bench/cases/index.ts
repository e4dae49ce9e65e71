import type { Target } from '../harness/targets.ts';
import type { Case } from '../harness/types.ts';
import type { Chart } from '../report/chart.ts';
import type { Table } from '../report/tables.ts';
import * as cache from './cache.ts';
import * as counters from './counters.ts';
import * as lists from './lists.ts';
import * as maps from './maps.ts';
import * as payloads from './payloads.ts';
import * as queues from './queues.ts';
import * as sorted from './sorted.ts';
import * as standing from './targets.ts';
import * as tasks from './tasks.ts';
import * as waiting from './waiting.ts';
import * as workQueue from './work-queue.ts';

/** What a file of this folder may export. */
interface Suite {
  cases?: Case[];
  targets?: Target[];
  /** By group, for those that need more than a table of rates. */
  tables?: Record<string, Table>;
  /** By the name of their file in docs/charts. */
  charts?: Record<string, Chart>;
}

const suites: Suite[] = [standing, maps, payloads, queues, waiting, lists, counters, cache, workQueue, tasks, sorted];

export const cases: Case[] = suites.flatMap((suite) => suite.cases ?? []);
export const targets: Target[] = suites.flatMap((suite) => suite.targets ?? []);
export const tables: Record<string, Table> = Object.assign({}, ...suites.map((suite) => suite.tables));
export const charts: Record<string, Chart> = Object.assign({}, ...suites.map((suite) => suite.charts));

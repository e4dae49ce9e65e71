import { JavaSession, type Jdk } from './java-session.ts';
import { nodeThread } from './node-thread.ts';
import type { CaseResult, EntryResult, Status } from './results.ts';
import type { Selection } from './select.ts';
import { summarize } from './statistics.ts';
import { ThreadSession } from './thread-session.ts';
import { type Case, type Entry, type Figures, type Metric, nameOf, type Session } from './types.ts';
import { WRONG } from './verify.ts';

/** Times are in milliseconds. */
export interface Schedule {
  warmUp: number;
  /** Longer, because the JVM compiles in tiers and its compiler shares the cores with the workload. */
  javaWarmUp: number;
  rounds: number;
  round: number;
  /** For an entry's set-up, its warm-up and each of its rounds. */
  deadline: number;
}

export interface Environment {
  /** The compiled worker, which serves the same cases. */
  worker: string;
  /** For a run outside Node. */
  open?(definition: Case, entry: Entry): Session;
  jdk(): Jdk;
  progress(text: string): void;
}

/** Sets up and warms each entry, then runs their rounds in turn, so that a slow spell of the machine hits them all. */
export async function runCase(selection: Selection, schedule: Schedule, environment: Environment): Promise<CaseResult> {
  const { definition, entries } = selection;
  const deadline = schedule.deadline * (definition.patience ?? 1);
  const length = schedule.round * (definition.pace ?? 1);
  const runs = entries.map((entry) => new Run(entry, deadline));
  try {
    for (const run of runs) {
      const { contender } = run.entry;
      environment.progress(`${definition.name}: warming up ${nameOf(run.entry)}`);
      run.open(definition, environment);
      await run.attempt((session) => session.start());
      if (definition.rounds !== undefined) continue;
      // In several passes, so that what runs only at the end of a pass is warm too.
      const warmUp = 'java' in contender ? schedule.javaWarmUp : (definition.warmUp ?? schedule.warmUp);
      await run.attempt((session) => sample(session, warmUp, warmUp / 4));
    }
    const rounds = Math.min(schedule.rounds, definition.rounds ?? schedule.rounds);
    for (let round = 0; round < rounds; round++) {
      environment.progress(`${definition.name}: round ${round + 1} of ${rounds}`);
      for (const run of round % 2 === 0 ? runs : runs.toReversed()) {
        if (definition.leadIn) await run.attempt((session) => sample(session, length, length));
        await run.attempt(async (session) => run.samples.push(await sample(session, length, length)));
      }
    }
  } finally {
    await Promise.all(runs.map((run) => run.close()));
  }
  const { name, group, params } = definition;
  return { name, group, params, entries: runs.map((run) => run.result()) };
}

/** Repeats passes for `total` milliseconds: one if the clock ends them, perhaps many if their work does. */
async function sample(session: Session, total: number, each: number): Promise<Figures> {
  const until = performance.now() + total;
  let operations = 0;
  let seconds = 0;
  for (;;) {
    const pass = await session.pass(each);
    operations += pass.operations;
    seconds += pass.seconds;
    if (performance.now() >= until) return { rate: operations / seconds, ...pass.figures };
  }
}

class CutOff extends Error {}

/** What the engine says of a class, method or codec that an earlier build does not have yet. */
const LACKING = /is not a (function|constructor)/;

/** One entry's progress. Its first failure ends it, and discards what it had measured. */
class Run {
  readonly entry: Entry;
  readonly samples: Figures[] = [];
  readonly #deadline: number;
  #session: Session | undefined;
  #outcome: { status: Status; reason?: string } = { status: 'ok' };

  constructor(entry: Entry, deadline: number) {
    this.entry = entry;
    this.#deadline = deadline;
  }

  open(definition: Case, environment: Environment): void {
    const { contender, threads, earlier } = this.entry;
    let reason: string | undefined;
    if ('java' in contender) {
      const jdk = environment.jdk();
      if ('missing' in jdk) reason = jdk.missing;
      else this.#session = new JavaSession(jdk.classes, definition, contender, threads);
    } else {
      reason = contender.skip?.(definition.params, threads);
      const { worker } = earlier ?? environment;
      if (reason === undefined)
        this.#session =
          environment.open?.(definition, this.entry) ??
          new ThreadSession(() => nodeThread(worker), definition, contender, threads);
    }
    if (reason !== undefined) this.#outcome = { status: 'skipped', reason };
  }

  async attempt(work: (session: Session) => Promise<unknown>): Promise<void> {
    if (this.#session === undefined) return;
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new CutOff(`no answer within ${this.#deadline / 1000} s`)), this.#deadline);
    });
    try {
      await Promise.race([work(this.#session), overdue]);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      this.#outcome = reason.startsWith(WRONG)
        ? { status: 'wrong answer', reason: reason.slice(WRONG.length) }
        : { status: error instanceof CutOff ? 'cut off' : 'failed', reason };
      if (this.entry.earlier && LACKING.test(reason)) {
        this.#outcome = { status: 'skipped', reason: 'that commit lacks what the case uses' };
      }
      await this.close();
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }

  result(): EntryResult {
    const { contender, threads, earlier } = this.entry;
    const measured = this.#outcome.status === 'ok' ? (Object.keys(this.samples[0] ?? {}) as Metric[]) : [];
    const metrics = Object.fromEntries(
      measured.map((metric) => [metric, summarize(this.samples.map((figures) => figures[metric] as number))]),
    );
    const ours = 'ours' in contender && contender.ours === true && earlier === undefined;
    const twin = earlier && { twinOf: contender.name };
    return { contender: nameOf(this.entry), ours, ...twin, threads, ...this.#outcome, metrics };
  }
}

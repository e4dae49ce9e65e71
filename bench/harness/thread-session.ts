import type { MessagePort } from 'node:worker_threads';
import type { Lap, Request } from './perform.ts';
import type { Case, Channels, Contender, Figures, Metric, Pass, Session } from './types.ts';

export interface Thread {
  run(request: Request, transferList?: MessagePort[]): Promise<Lap>;
  destroy(): Promise<void>;
}

/** An entry's threads, in Node or in a browser. */
export class ThreadSession implements Session {
  readonly #definition: Case;
  readonly #contender: Contender<unknown, unknown>;
  readonly #threads: Thread[];
  #channels: Channels | undefined;
  #shared: unknown;
  #used = false;

  constructor(startThread: () => Thread, definition: Case, contender: Contender<unknown, unknown>, threads: number) {
    this.#definition = definition;
    this.#contender = contender;
    this.#threads = Array.from({ length: threads }, startThread);
  }

  async start(): Promise<void> {
    const { name: caseName, params } = this.#definition;
    const threads = this.#threads.length;
    this.#dispose();
    const shared = this.#contender.create?.(params, threads);
    if (this.#contender.dispose) this.#shared = shared;
    await this.#channels?.close?.();
    this.#channels = this.#contender.connect?.(threads);
    await Promise.all(
      this.#threads.map((worker, thread) => {
        const port = this.#channels?.ports[thread];
        const seat = { thread, threads, port };
        const transferList: MessagePort[] = port ? [port] : [];
        const request = { call: 'prepare', caseName, contender: this.#contender.name, shared, seat } as const;
        return worker.run(request, transferList);
      }),
    );
  }

  async pass(milliseconds: number): Promise<Pass> {
    if (this.#definition.fresh && this.#used) await this.start();
    this.#used = true;
    const barrier = new Int32Array(new SharedArrayBuffer(4)).fill(this.#threads.length);
    const laps = await Promise.all(this.#threads.map((worker) => worker.run({ call: 'play', milliseconds, barrier })));
    await this.#threads[0]?.run({ call: 'check', tally: laps.reduce((sum, { tally }) => sum + tally, 0) });
    const figures: Figures = {};
    for (const [metric, value] of laps.flatMap((lap) => Object.entries(lap.figures) as [Metric, number][])) {
      figures[metric] = Math.max(value, figures[metric] ?? 0);
    }
    return {
      operations: laps.reduce((sum, { operations }) => sum + operations, 0),
      seconds: Math.max(...laps.map(({ end }) => end)) - Math.min(...laps.map(({ start }) => start)),
      figures,
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.#threads.map((worker) => worker.destroy()), this.#channels?.close?.()]);
    this.#dispose();
  }

  #dispose(): void {
    if (this.#shared !== undefined) this.#contender.dispose?.(this.#shared);
    this.#shared = undefined;
  }
}

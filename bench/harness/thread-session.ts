import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Lap, Request } from './serve.ts';
import type { Case, Channels, Contender, Figures, Metric, Pass, Session } from './types.ts';

/** An entry's threads. Each is a piscina pool of one, because a pool cannot be told which thread gets a task. */
export class ThreadSession implements Session {
  readonly #definition: Case;
  readonly #contender: Contender<unknown, unknown>;
  readonly #pools: Piscina<Request, Lap>[];
  #channels: Channels | undefined;
  #shared: unknown;
  #used = false;

  constructor(filename: string, definition: Case, contender: Contender<unknown, unknown>, threads: number) {
    this.#definition = definition;
    this.#contender = contender;
    this.#pools = Array.from({ length: threads }, () => {
      const pool = new Piscina<Request, Lap>({ filename, minThreads: 1, maxThreads: 1 });
      // A thread that dies between tasks shows in the next task, which finds no player.
      return pool.on('error', () => {});
    });
  }

  async start(): Promise<void> {
    const { name: caseName, params } = this.#definition;
    const threads = this.#pools.length;
    this.#dispose();
    const shared = this.#contender.create?.(params, threads);
    if (this.#contender.dispose) this.#shared = shared;
    await this.#channels?.close?.();
    this.#channels = this.#contender.connect?.(threads);
    await Promise.all(
      this.#pools.map((pool, thread) => {
        const port = this.#channels?.ports[thread];
        const seat = { thread, threads, port };
        const transferList: MessagePort[] = port ? [port] : [];
        const request = { call: 'prepare', caseName, contender: this.#contender.name, shared, seat } as const;
        return pool.run(request, { transferList: transferList as never });
      }),
    );
  }

  async pass(milliseconds: number): Promise<Pass> {
    if (this.#definition.fresh && this.#used) await this.start();
    this.#used = true;
    const barrier = new Int32Array(new SharedArrayBuffer(4)).fill(this.#pools.length);
    const laps = await Promise.all(this.#pools.map((pool) => pool.run({ call: 'play', milliseconds, barrier })));
    await this.#pools[0]?.run({ call: 'check', tally: laps.reduce((sum, { tally }) => sum + tally, 0) });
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
    await Promise.all([...this.#pools.map((pool) => pool.destroy()), this.#channels?.close?.()]);
    this.#dispose();
  }

  #dispose(): void {
    if (this.#shared !== undefined) this.#contender.dispose?.(this.#shared);
    this.#shared = undefined;
  }
}

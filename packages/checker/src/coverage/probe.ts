/* The side of coverage that runs inside a test. With no `LATCHLESS_COVERAGE` there is no probe, and nothing is instrumented. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import type { Plugin } from 'esbuild';
import { COUNTERS, type Hits, hitsPath, instrumentedPath } from './folder.ts';

class Probe {
  private readonly folder: string;
  private readonly live: Record<string, Hits> = {};
  /** The counters that are not in use: those of scheduled threads, or those of everything else. */
  private readonly parked: Record<string, Hits> = {};

  constructor(folder: string) {
    this.folder = folder;
    Reflect.set(globalThis, COUNTERS, this.live);
  }

  plugin(checkout: string): Plugin {
    return {
      name: 'coverage',
      setup: (bundler) =>
        bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
          const instrumented = instrumentedPath(this.folder, relative(checkout, path));
          return existsSync(instrumented) ? { contents: readFileSync(instrumented), loader: 'ts' } : undefined;
        }),
    };
  }

  /** Counts what `work` runs. Set-up calls, final calls and invariants lie outside it, and so count for nothing. */
  count<T>(work: () => T): T {
    this.swap();
    try {
      return work();
    } finally {
      this.swap();
    }
  }

  save(test: string): void {
    writeFileSync(hitsPath(this.folder, test), JSON.stringify(this.parked));
  }

  private swap(): void {
    for (const [file, live] of Object.entries(this.live)) {
      this.parked[file] ??= zeroed(live);
      const parked = this.parked[file];
      [live.b, live.f, parked.b, parked.f] = [parked.b, parked.f, live.b, live.f];
    }
  }
}

function zeroed({ hash, b, f }: Hits): Hits {
  return {
    hash,
    b: Object.fromEntries(Object.entries(b).map(([id, arms]) => [id, arms.map(() => 0)])),
    f: Object.fromEntries(Object.keys(f).map((id) => [id, 0])),
  };
}

const folder = process.env.LATCHLESS_COVERAGE;

export const probe: Probe | undefined = folder ? new Probe(folder) : undefined;

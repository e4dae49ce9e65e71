export interface Summary {
  median: number;
  /** Half the interquartile range, as a fraction of the median. */
  spread: number;
  /** One for each round, in order. */
  samples: number[];
}

export function summarize(samples: number[]): Summary {
  if (samples.length === 0) throw new RangeError('There are no samples to summarize');
  const sorted = samples.toSorted((a, b) => a - b);
  const median = quantile(sorted, 0.5);
  const range = quantile(sorted, 0.75) - quantile(sorted, 0.25);
  return { median, spread: median === 0 ? 0 : range / 2 / median, samples };
}

function quantile(sorted: number[], fraction: number): number {
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)] as number;
  const above = sorted[Math.ceil(position)] as number;
  return below + (above - below) * (position % 1);
}

const BINS_PER_MICROSECOND = 20;
const BINS = 100_000;

/** Counts latencies in bins of 50 ns, up to 5 ms, without allocating. The worst is kept exactly. */
export class Latencies {
  readonly #bins = new Uint32Array(BINS);
  #count = 0;
  worst = 0;

  add(microseconds: number): void {
    (this.#bins[Math.min(BINS - 1, (microseconds * BINS_PER_MICROSECOND) | 0)] as number)++;
    this.#count++;
    if (microseconds > this.worst) this.worst = microseconds;
  }

  /** A time within which `fraction` of the operations finished. */
  percentile(fraction: number): number {
    let missing = Math.ceil(this.#count * fraction);
    for (let bin = 0; bin < BINS - 1; bin++) {
      missing -= this.#bins[bin] as number;
      if (missing <= 0) return (bin + 1) / BINS_PER_MICROSECOND;
    }
    return this.worst;
  }
}

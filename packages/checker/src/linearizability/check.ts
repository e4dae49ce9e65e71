import { canonical } from './canonical.ts';
import { type Call, type History, overlap } from './history.ts';
import type { Model } from './model.ts';
import { type DeadEnd, search } from './search.ts';

export type Verdict = { readonly linearizable: true } | ({ readonly linearizable: false } & DeadEnd);

/** Linearizability is local (Herlihy and Wing, 1990), so calls on independent keys can be checked apart. */
function partitions(history: History, model: Model): History[] {
  const parts = new Map<string, Call[]>();
  for (const call of history) {
    const key = model.partition?.(call);
    if (key === undefined) return [history];
    const name = canonical(key);
    const part = parts.get(name) ?? [];
    part.push(call);
    parts.set(name, part);
  }
  return [...parts.values()];
}

/** Decides whether some order of the calls respects both real time and the model. */
export function checkHistory<State, Options>(
  history: History,
  model: Model<State, Options>,
  options?: Options,
): Verdict {
  const overlaps = new Map<Call, Call[]>();
  const overlapping = (call: Call): Call[] => {
    const others = overlaps.get(call) ?? history.filter((other) => overlap(call, other));
    overlaps.set(call, others);
    return others;
  };
  const initial = model.initial(options as Options);

  // The parts take turns, so that a hard one does not hold up the failure of an easy one.
  const searches = new Set(partitions(history, model).map((part) => search(part, model, initial, overlapping)));
  while (searches.size > 0) {
    for (const turn of searches) {
      const { done, value } = turn.next();
      if (value) return { linearizable: false, ...value };
      if (done) searches.delete(turn);
    }
  }
  return { linearizable: true };
}

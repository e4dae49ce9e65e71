/*
 * The search for a linearization: Wing and Gong, "Testing and Verifying Concurrent Objects" (1993), with the memo of
 * Lowe, "Testing for Linearizability" (2017).
 *
 * Depth first, take any call that began before every call not yet taken had returned, and apply it to the model. A pair
 * of (calls taken, state) is expanded once. The search succeeds when every call that returned has been taken.
 */
import { canonical } from './canonical.ts';
import { type Call, type History, isPending } from './history.ts';
import type { Model, Outcome } from './model.ts';

/** How far the best attempt got. */
export interface DeadEnd {
  readonly calls: History;
  readonly order: History;
  readonly state: unknown;
}

interface Node<State> {
  readonly state: State;
  readonly key: string;
  /** Every call from this index on is still to take. */
  readonly frontier: number;
  /** The indexes below `frontier` that are still to take, ascending. */
  readonly skipped: readonly number[];
  readonly returned: number;
  readonly call?: Call;
  readonly parent?: Node<State>;
}

const NODES_PER_TURN = 1000;

function explains(outcome: Outcome<unknown>, call: Call): boolean {
  if (outcome.throws !== call.throws) return false;
  if (call.throws !== undefined) return true;
  if (outcome.accepts) return outcome.accepts(call.result);
  if (typeof call.result !== 'object') return Object.is(outcome.result, call.result);
  return canonical(outcome.result) === canonical(call.result);
}

/** The calls that may come next, as indexes into `calls`, which is sorted by start. */
function candidates(calls: History, node: Node<unknown>): number[] {
  const found: number[] = [];
  let firstReturn = Infinity;
  for (let i = 0; ; i++) {
    const index = node.skipped[i] ?? node.frontier + i - node.skipped.length;
    const call = calls[index];
    if (call === undefined || call.start > firstReturn) return found;
    firstReturn = Math.min(firstReturn, call.end);
    found.push(index);
  }
}

/** Gives `undefined` if `history` is linearizable. It yields now and then, so that searches can take turns. */
export function* search<State>(
  history: History,
  model: Pick<Model<State>, 'step'>,
  initial: State,
  overlapping: (call: Call) => Call[],
): Generator<void, DeadEnd | undefined> {
  const calls = [...history].sort((a, b) => a.start - b.start);
  const goal = calls.filter((call) => !isPending(call)).length;
  const seen = new Set<string>();
  let best: Node<State> = { state: initial, key: canonical(initial), frontier: 0, skipped: [], returned: 0 };
  const stack = [best];

  for (let node = stack.pop(), visited = 1; node; node = stack.pop(), visited++) {
    if (node.returned === goal) return undefined;
    if (node.returned > best.returned) best = node;
    if (visited % NODES_PER_TURN === 0) yield;

    // The call that returned first is pushed last, and so tried first.
    const next = candidates(calls, node).sort((a, b) => (calls[b] as Call).end - (calls[a] as Call).end || 0);
    for (const index of next) {
      const call = calls[index] as Call;
      const pending = isPending(call);
      for (const outcome of [model.step(node.state, call, () => overlapping(call))].flat()) {
        if (!pending && !explains(outcome, call)) continue;
        const key = outcome.state === node.state ? node.key : canonical(outcome.state);
        if (pending && key === node.key) continue;
        const skipped = node.skipped.filter((other) => other !== index);
        for (let other = node.frontier; other < index; other++) skipped.push(other);
        const frontier = Math.max(node.frontier, index + 1);
        const memo = `${frontier} ${skipped} ${key}`;
        if (seen.has(memo)) continue;
        seen.add(memo);
        const returned = node.returned + (pending ? 0 : 1);
        stack.push({ state: outcome.state, key, frontier, skipped, returned, call, parent: node });
      }
    }
  }

  const order: Call[] = [];
  for (let node: Node<State> | undefined = best; node?.call; node = node.parent) order.push(node.call);
  return { calls, order: order.reverse(), state: best.state };
}

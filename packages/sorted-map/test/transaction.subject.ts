/* The map's subject, with transactions. The arguments of one are its steps, each `[name, key or range, number]`. */
import type { Subject } from '@latchless/checker';
import map, { refusing } from './map.subject.ts';

const steps = {
  get: (tx, { to }, key) => tx.get(to(key)),
  has: (tx, { to }, key) => tx.has(to(key)),
  set: (tx, { to }, key, value) => void tx.set(to(key), value),
  delete: (tx, { to }, key) => tx.delete(to(key)),
  add: (tx, { to }, key, delta) => void tx.set(to(key), (tx.get(to(key)) ?? 0) + delta),
  range: (tx, { to, from }, { gt, lte, ...rest }) =>
    Array.from(tx.range({ gt: gt && to(gt), lte: lte && to(lte), ...rest }), ([key, value]) => [from(key), value]),
};

const WRONG_TYPE = 'wrong type';

const take = (tx, target, [name, ...args]) => steps[name](tx, target, ...args);

/** Takes the steps on a plain `Map`. */
function simulate(entries, script) {
  const plain = new Map(entries);
  const sorted = () => [...plain].sort((a, b) => a[0] - b[0]);
  function range({ gt = -1, lte = Infinity, reverse, limit }) {
    const inside = sorted().filter(([key]) => key > gt && key <= lte);
    return (reverse ? inside.reverse() : inside).slice(0, limit);
  }
  const same = { to: (key) => key, from: (key) => key };
  const result = script.map((step) => take(Object.assign(plain, { range }), same, step));
  return { state: sorted(), result };
}

const subject: Subject = {
  ...map,
  operations: {
    ...map.operations,
    transaction: (target, ...script) => target.map.transaction((tx) => script.map((step) => take(tx, target, step))),
    /** For a transaction that nothing conflicts with. */
    once(target, ...script) {
      let runs = 0;
      const result = target.map.transaction((tx) => ++runs && script.map((step) => take(tx, target, step)));
      return runs === 1 ? result : `${runs} runs`;
    },
    /** Gives what the first run of a reading callback saw, however far it got. */
    firstRun(target, ...script) {
      const runs = [];
      target.map.transaction((tx) => {
        runs.push([]);
        try {
          for (const step of script) runs.at(-1).push(take(tx, target, step));
        } catch (error) {
          if (!/mix of types/.test(error?.message)) throw error;
          runs.at(-1).push(WRONG_TYPE);
        }
      });
      return runs[0];
    },
    /** For a moment, an empty map of strings holds a number. */
    stray: ({ map: strings }) => void strings.set(1, 1).delete(1),
  },
  model: {
    initial: map.model.initial,
    step(state, call, overlapping) {
      if (call.op === 'transaction' || call.op === 'once') return simulate(state, call.args);
      if (call.op === 'stray') return { state };
      if (call.op !== 'firstRun') return map.model.step(state, call, overlapping);
      const { result } = simulate(state, call.args);
      const fits = (seen, i) => (seen === WRONG_TYPE ? state.length === 0 : String(seen) === String(result[i]));
      return { state, accepts: (seen) => seen.every(fits) };
    },
  },
  invariant(target, ending) {
    // One death can leave the size out by all the writes of a transaction.
    const isUnrecovered = ending.stopped !== undefined && !ending.recovered;
    if (!isUnrecovered || !ending.options.isLarge) map.invariant(target, ending);
  },
};
export default subject;

export const full = refusing(subject, 'transaction');
export const deleting = refusing(subject);

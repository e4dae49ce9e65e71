/* A work queue as a list of items. `held` has each thread's leases, oldest first, whether or not they have ended. */

const waiting = (state) => state.items.filter(({ holder }) => holder === null);
const replace = (state, item, ...others) => ({
  ...state,
  items: state.items.flatMap((other) => (other === item ? others : [other])),
});
const sorted = (failed) => String(failed.map(({ item, attempts, reason }) => [item, attempts, reason]).sort());
const hold = (state, thread, leases) => ({ ...state, held: state.held.with(thread, leases) });

function spoil(state, item, reason) {
  if (item.attempt < state.maxAttempts)
    return replace(state, item, { id: item.id, attempt: item.attempt + 1, holder: null });
  return { ...replace(state, item), failed: [...state.failed, { item: item.id, attempts: item.attempt, reason }] };
}

function lease(state, { op, thread, overflowed }, overlapping) {
  if (state.dead.includes(thread)) return [];
  if (state.held[thread].length >= state.mostHeld) return { state, result: 'busy' };
  // A call that began before a lease ran out need not know that the item has come back.
  const choices = waiting(state).slice(
    0,
    overlapping().some((call) => call.op === 'tick' || call.op === 'expire') ? Infinity : 1,
  );
  if (choices.length === 0) {
    if (op === 'poll') return { state };
    return state.closed && state.items.length === 0 ? { state, throws: 'ERR_CLOSED' } : [];
  }
  return choices.map((item) => {
    const leased = replace(state, item, { ...item, holder: thread, overflowed });
    const result = [item.id, item.attempt];
    return { state: overflowed ? leased : hold(leased, thread, [...state.held[thread], result]), result };
  });
}

function end(state, { op, args, thread, overflowed }) {
  const [[id, attempt] = [], ...rest] = state.held[thread];
  if (state.dead.includes(thread)) return [];
  if (id === undefined) return { state };
  const item = state.items.find((other) => other.id === id && other.attempt === attempt && other.holder === thread);
  const left = overflowed ? state : hold(state, thread, rest);
  if (item === undefined) return { state: left, result: false };
  return { state: op === 'done' ? replace(left, item) : spoil(left, item, args[0]), result: true };
}

/** A lease that is being taken may get its deadline before the tick or after it. */
function tick(state, { end }, overlapping) {
  const taking = overlapping().filter(({ op }) => op === 'poll' || op === 'take');
  let states = [{ ...state, ticked: true }];
  for (const item of state.items.filter(({ holder, overdue }) => holder !== null && !overdue)) {
    const spared = taking.some(({ thread }) => thread === item.holder) ? states : [];
    states = [...states.map((each) => replace(each, item, { ...item, overdue: end })), ...spared];
  }
  return states.map((each) => ({ state: each }));
}

/** Whatever the dead thread's last call does, it has done by now. Its leases are orphans, for `endLeases` to end. */
function recover(state, { args: [thread], end }) {
  const orphan = (item) => ({ ...item, orphaned: Math.min(end, item.orphaned ?? end) });
  const items = state.items.map((item) => (item.holder === thread ? orphan(item) : item));
  return { state: { ...state, items, dead: [...new Set(state.dead).add(thread)].sort() } };
}

/**
 * The states that a call may find. Overdue and orphaned leases end one by one, and all before any
 * call that starts after the tick or the recovery.
 */
function endLeases(state, { start }) {
  let states = [state];
  for (const item of state.items.filter(({ overdue, orphaned }) => overdue || orphaned)) {
    const reasons = [item.overdue && 'The lease ran out', item.orphaned && 'The worker exited'].filter(Boolean);
    const ended = states.flatMap((each) => reasons.map((reason) => spoil(each, item, reason)));
    states = start > item.overdue || start > item.orphaned ? ended : [...ended, ...states];
  }
  return states;
}

const queue = {
  initial: ({ maxAttempts = 2, mostHeld = 1 } = {}) => ({
    items: [],
    failed: [],
    closed: false,
    dead: [],
    held: Array.from({ length: 10 }, () => []),
    maxAttempts,
    mostHeld,
  }),
  step(state, call, overlapping) {
    const { op, args } = call;
    const pending = state.items.length;
    switch (op) {
      case 'add': {
        if (state.closed) return { state, throws: 'ERR_CLOSED' };
        return {
          state: { ...state, items: [...state.items, ...args.map((id) => ({ id, attempt: 1, holder: null }))] },
        };
      }
      case 'overfill':
        return { state, throws: state.closed ? 'ERR_CLOSED' : 'ERR_OUT_OF_MEMORY' };
      case 'poll':
      case 'take':
        return lease(state, call, overlapping);
      case 'done':
      case 'retry':
        return end(state, call);
      case 'reverse':
        return { state: hold(state, call.thread, state.held[call.thread].toReversed()) };
      case 'collect':
      case 'listen':
        return { state };
      case 'expire':
      case 'tick':
        return tick(state, call, overlapping);
      case 'recover':
        return recover(state, call);
      case 'close':
        return { state: { ...state, closed: true } };
      case 'closed':
        return { state, result: state.closed };
      case 'join':
        return pending <= args[0] ? { state } : [];
      case 'drain':
        if (!state.ticked) return { state: { ...state, failed: [] }, result: state.failed };
        // A lease that has run out joins the failures when it is noticed.
        return { state: { ...state, failed: [] }, accepts: (failed) => sorted(failed) === sorted(state.failed) };
      case 'pending':
        if (!overlapping().some((other) => other.op === 'add')) return { state, result: pending };
        return { state, accepts: (count) => count >= pending };
      case 'size':
        if (overlapping().length === 0) return { state, result: waiting(state).length };
        return { state, accepts: (count) => count >= 0 };
      case 'look':
        return { state, accepts: (items) => items.every((id) => /^[a-z]\d*$/.test(id)) };
      default:
        // 'counts': for a queue at rest, whichever threads have died.
        return { state, result: [pending, waiting(state).length, waiting(state).map(({ id }) => id)] };
    }
  },
};

/** A take that overflows after its claim puts the item back, a little later, if it has the stack for that. */
export const model = {
  initial: queue.initial,
  step(state, call, overlapping) {
    const item = state.items.find(({ overflowed, holder }) => overflowed && holder !== null);
    const states = item ? [state, replace(state, item, { id: item.id, attempt: item.attempt, holder: null })] : [state];
    return states.flatMap((each) => endLeases(each, call)).flatMap((each) => queue.step(each, call, overlapping));
  },
};

/*
 * A work queue as a list of items. `held` has each thread's leases, oldest first, whether or not they have ended.
 * `delayed` items join the list at the next tick. One that is `loose` was placed by a call that raced with the clock or
 * had no memory, and may be taken at any point.
 */

const waiting = (state) => state.items.filter(({ holder }) => holder === null);
const replace = (state, item, ...others) => ({
  ...state,
  items: state.items.flatMap((other) => (other === item ? others : [other])),
});
const sorted = (failed) => String(failed.map(({ item, attempts, reason }) => [item, attempts, reason]).sort());
const hold = (state, thread, leases) => ({ ...state, held: state.held.with(thread, leases) });

const isTick = ({ op }) => op === 'tick' || op === 'expire';
const fresh = (id, attempt = 1, loose = false) => ({ id, attempt, holder: null, loose });
const again = ({ id, attempt, loose, suspect }, by) => ({ ...fresh(id, attempt + by, loose), suspect });

const fail = (state, item, reason) => ({
  ...replace(state, item),
  failed: [...state.failed, { item: item.id, attempts: item.attempt, reason }],
});

/** The states after `items` have been added with a delay. If they `mayBeDue`, a tick has overtaken the call. */
function admit(state, items, units, mayBeDue) {
  const added = items.map((item) => (mayBeDue ? { ...item, loose: true } : item));
  const now = { ...state, items: [...state.items, ...added] };
  if (units === 0) return [now];
  const delayed = [...state.delayed, ...added.map((item) => ({ units, item }))].sort((a, b) => a.units - b.units);
  return mayBeDue ? [now, { ...state, delayed }] : [{ ...state, delayed }];
}

/** The states after an attempt that failed. `units` is its delay. */
function spoil(state, item, reason, units, mayBeDue, loose = true) {
  if (item.attempt >= state.maxAttempts) return [fail(state, item, reason)];
  if (units === 0) return [replace(state, item, again(item, 1))];
  return admit(replace(state, item), [{ ...again(item, 1), loose }], units, mayBeDue);
}

function add(state, ids, units, overlapping) {
  if (state.closed) return [{ state, throws: 'ERR_CLOSED' }];
  const mayBeDue = state.scheduled && overlapping().some(isTick);
  const items = ids.map((id) => fresh(id));
  return admit(state, items, units, mayBeDue).map((each) => ({ state: each }));
}

/** It drops item after item. So it may miss one for each call that it overlaps, and any number if it never returns. */
function clear(state, { end }, overlapping) {
  const all = [...waiting(state), ...state.delayed];
  const subsets = all.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);
  return subsets
    .filter(({ length }) => end === Infinity || all.length - length <= overlapping().length)
    .map((dropped) => {
      const keep = (items) => items.filter((item) => !dropped.includes(item));
      return { state: { ...state, items: keep(state.items), delayed: keep(state.delayed) }, result: dropped.length };
    });
}

function lease(state, { op, thread, overflowed }, overlapping) {
  if (state.dead.includes(thread)) return [];
  if (state.held[thread].length >= state.mostHeld) return { state, result: 'busy' };
  // A call that began before a lease ran out need not know that the item has come back.
  const first = waiting(state).find(({ loose }) => !loose);
  const choices = waiting(state).filter((item) => item === first || item.loose || overlapping().some(isTick));
  if (choices.length === 0) {
    if (op === 'poll') return { state };
    return state.closed && state.items.length + state.delayed.length === 0 ? { state, throws: 'ERR_CLOSED' } : [];
  }
  return choices.map((item) => {
    const leased = replace(state, item, { ...item, holder: thread, overflowed, timed: state.timed });
    const result = [item.id, item.attempt];
    return { state: overflowed ? leased : hold(leased, thread, [...state.held[thread], result]), result };
  });
}

function useLease(state, { op, args, thread, overflowed, end, starved }, overlapping) {
  const [[id, attempt] = [], ...rest] = state.held[thread];
  if (state.dead.includes(thread)) return [];
  if (id === undefined) return { state };
  const item = state.items.find((other) => other.id === id && other.attempt === attempt && other.holder === thread);
  const left = overflowed || op === 'extend' ? state : hold(state, thread, rest);
  if (item === undefined) return { state: left, result: false };
  const overtaken = overlapping().some(isTick);
  const extended = (overdue) => replace(left, item, { ...item, timed: args[0] !== 'for ever', overdue });
  const states = {
    done: () => [replace(left, item)],
    fail: () => [fail(left, item, args[0])],
    retry: () => spoil(left, item, args[0], state.backsOff ? 1 : 0, overtaken),
    postpone: () => spoil(left, item, 'no', args[0], overtaken, starved || overlapping().length > 0),
    extend: () => [extended(undefined), ...(overtaken && args[0] !== 'for ever' ? [extended(end)] : [])],
  }[op]();
  return states.map((each) => ({ state: each, result: true }));
}

/** A lease that is being taken may get its deadline before the tick or after it. */
function tick(state, { end }, overlapping) {
  const taking = overlapping().filter(({ op }) => op === 'poll' || op === 'take' || op === 'starved');
  let states = [
    { ...state, ticked: true, items: [...state.items, ...state.delayed.map(({ item }) => item)], delayed: [] },
  ];
  for (const item of state.items.filter(({ holder, overdue, timed }) => holder !== null && timed && !overdue)) {
    const spared = taking.some(({ thread }) => thread === item.holder) ? states : [];
    states = [...states.map((each) => replace(each, item, { ...item, overdue: end })), ...spared];
  }
  return states.map((each) => ({ state: each }));
}

/** Whatever the dead thread's last call does, it has done by now. Its leases are orphans, for `endLeases` to end. */
function recover(state, { args: [thread], end }, overlapping) {
  const several = state.items.filter(({ holder }) => holder === thread).length > 1;
  const mark = (item) => ({
    several,
    overtaken: overlapping().some(isTick),
    ...item,
    orphaned: Math.min(end, item.orphaned ?? end),
  });
  const items = state.items.map((item) => (item.holder === thread ? mark(item) : item));
  return { state: { ...state, items, dead: [...new Set(state.dead).add(thread)].sort() } };
}

/** Its delay counts from the deadline, and so has passed as well. */
function expire(state, item) {
  return spoil(state, item, 'The lease ran out', state.backsOff ? 1 : 0, true).slice(0, 1);
}

function orphan(state, item) {
  const suspect = { ...item, suspect: true };
  if (state.maxAttempts > 1 && item.several && !item.suspect && item.attempt >= state.maxAttempts)
    return [replace(state, item, again(suspect, 0))];
  return spoil(replace(state, item, suspect), suspect, 'The worker exited', state.backsOff ? 1 : 0, item.overtaken);
}

/**
 * The states that a call may find. Overdue and orphaned leases end one by one, and all before any
 * call that starts after the tick or the recovery.
 */
function endLeases(state, { start }) {
  let states = [state];
  for (const item of state.items.filter(({ overdue, orphaned }) => overdue || orphaned)) {
    const ended = states.flatMap((each) => [
      ...(item.overdue ? expire(each, item) : []),
      ...(item.orphaned ? orphan(each, item) : []),
    ]);
    states = start > item.overdue || start > item.orphaned ? ended : [...ended, ...states];
  }
  return states;
}

const queue = {
  initial: ({ maxAttempts = 2, mostHeld = 1, timed = false, scheduled = false, backsOff = false } = {}) => ({
    items: [],
    delayed: [],
    keys: [],
    timed,
    scheduled,
    backsOff,
    failed: [],
    closed: false,
    dead: [],
    held: Array.from({ length: 10 }, () => []),
    maxAttempts,
    mostHeld,
  }),
  step(state, call, overlapping) {
    const { op, args } = call;
    const pending = state.items.length + state.delayed.length;
    switch (op) {
      case 'add':
        return add(state, args, 0, overlapping);
      case 'delay':
        return add(state, args.slice(1), args[0], overlapping);
      case 'once': {
        const [key, id, units = 0] = args;
        if (state.closed) return { state, throws: 'ERR_CLOSED' };
        if (state.keys.includes(key)) return { state, result: false };
        const known = { ...state, keys: [...state.keys, key].sort() };
        return add(known, [id], units, overlapping).map((outcome) => ({ ...outcome, result: true }));
      }
      case 'forget':
        return {
          state: { ...state, keys: state.keys.filter((key) => key !== args[0]) },
          result: state.keys.includes(args[0]),
        };
      case 'clear':
        return clear(state, call, overlapping);
      case 'starved':
        return queue.step(state, { ...call, op: args[0], args: args.slice(1), starved: true }, overlapping);
      case 'overfill':
        return { state, throws: state.closed ? 'ERR_CLOSED' : 'ERR_OUT_OF_MEMORY' };
      case 'poll':
      case 'take':
        return lease(state, call, overlapping);
      case 'done':
      case 'retry':
      case 'postpone':
      case 'fail':
      case 'extend':
        return useLease(state, call, overlapping);
      case 'reverse':
        return { state: hold(state, call.thread, state.held[call.thread].toReversed()) };
      case 'collect':
      case 'listen':
        return { state };
      case 'expire':
      case 'tick':
        return tick(state, call, overlapping);
      case 'recover':
        return recover(state, call, overlapping);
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
        if (!overlapping().some((other) => other.op === 'add' || state.scheduled)) return { state, result: pending };
        return { state, accepts: (count) => count >= pending };
      case 'size':
        if (overlapping().length === 0) return { state, result: waiting(state).length };
        return { state, accepts: (count) => count >= 0 };
      case 'look':
        return { state, accepts: (items) => items.every((id) => /^[a-z]\d*$/.test(id)) };
      default: {
        // 'counts': for a queue at rest, whichever threads have died.
        const ids = waiting(state).map(({ id }) => id);
        if (!waiting(state).some(({ loose }) => loose)) return { state, result: [pending, ids.length, ids] };
        return {
          state,
          accepts: (counts) => `${counts.with(2, counts[2].toSorted())}` === `${[pending, ids.length, ids.toSorted()]}`,
        };
      }
    }
  },
};

/** A take that overflows after its claim puts the item back, a little later, if it has the stack for that. */
export const model = {
  initial: queue.initial,
  step(state, call, overlapping) {
    const item = state.items.find(({ overflowed, holder }) => overflowed && holder !== null);
    const states = item ? [state, replace(state, item, again(item, 0))] : [state];
    return states.flatMap((each) => endLeases(each, call)).flatMap((each) => queue.step(each, call, overlapping));
  },
};

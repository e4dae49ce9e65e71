/* Races for the scheduler. Threads are lists of calls; `done` and `retry` end the thread's oldest lease. */
export const final = [['counts'], ['drain']];

/** Too long for a node. */
export const LONG = 'a message that needs a block of its own';

const [poll, take, done, drain, tick] = [['poll'], ['take'], ['done'], ['drain'], ['tick']];
const [collect, pending, reverse] = [['collect'], ['pending'], ['reverse']];
const times = (count, call) => Array(count).fill(call);
const retry = ['retry', 'no'];
const once = { maxAttempts: 1 };
const adding = (...ids) => [['add', ...ids]];
/** The set-up's own thread takes each item and fails it. */
const failing = (...ids) => [...adding(...ids), ...ids.flatMap(() => [poll, ['retry', LONG]])];

const races = {
  'two adders and a batch': { threads: [adding('a', 'b'), [...adding('c'), poll]] },
  'two takers of one batch': { setup: adding('a', 'b'), threads: [[poll], [poll, done, poll]] },
  'an add and a close': { threads: [[...adding('a'), ['closed']], [['close']]] },
  'two takers of a returned item': { setup: [...adding('a', 'b'), poll, retry], threads: [[poll], [poll, done]] },
  'a retry beside a search': {
    options: { maxAttempts: 3 },
    setup: [...adding('a', 'b'), poll, retry],
    threads: [[poll, retry], [poll]],
  },
  'a queue that is never empty': {
    options: { mostHeld: 2 },
    setup: [...adding('a'), poll, retry],
    threads: [[poll], [['add', 'b', 'c'], poll, poll]],
  },
  'a late claim of an earlier turn': {
    options: { maxAttempts: 4 },
    setup: [...adding('a'), poll, retry],
    threads: [[poll], [poll, retry, poll]],
  },
  'returned items are taken and held': {
    options: { mostHeld: 3 },
    setup: [...adding('a', 'b', 'c'), poll, poll, poll, retry, retry, retry],
    threads: [
      [poll, poll],
      [poll, done],
    ],
  },
  'an item feeds the queue while it is counted': {
    setup: adding('a'),
    threads: [[poll, ...adding('b'), done], [pending]],
  },
  'a walk while nodes are freed and used again': {
    setup: [...adding('a', 'b', 'c'), poll, done],
    threads: [[pending], [poll, done, poll, done, pending, ...adding('d')]],
  },
  'two walks unlink neighbours': {
    setup: adding('a', 'b', 'c'),
    threads: [
      [poll, done, pending],
      [poll, done, poll, pending],
    ],
  },
  'items that lie in their nodes': {
    options: { inline: true },
    setup: adding(1, 2),
    threads: [
      [poll, done],
      [poll, done, ['add']],
    ],
  },
  'no room, and a close': {
    options: { maxBytes: 4096 },
    setup: adding('a'),
    threads: [[['overfill']], [['close'], ['look']]],
  },
  'a sweep past many leases': {
    options: { inline: true, mostHeld: 40 },
    tuning: { eager: false },
    setup: [...adding(...Array(36).keys()), ...Array(33).fill(poll)],
    threads: [[poll]],
  },
  'one taker': { setup: adding('a', 'b'), threads: [[poll]], afterStop: [poll], maxSteps: 400 },
  'a look while items go': {
    setup: [...adding('a', 'b', 'c'), poll, retry],
    threads: [[['look']], [poll, done, poll, done, poll, pending]],
  },
  'two failures': {
    options: once,
    setup: adding('a', 'b'),
    threads: [
      [poll, retry],
      [poll, ['retry', LONG]],
    ],
  },
  'a failure and a drain': {
    options: once,
    setup: [...failing('a'), ...adding('b')],
    threads: [
      [poll, retry],
      [drain, drain],
    ],
  },
  'two drains': { options: once, setup: failing('a', 'b'), threads: [[drain], [drain, drain]] },
  'a failed node leaves both lists': {
    options: { ...once, mostHeld: 3 },
    setup: [...adding('a', 'b', 'c'), poll, poll, poll, retry, retry, drain],
    threads: [[pending], [drain]],
  },
  'a late done': {
    options: { timed: true },
    setup: adding('a'),
    threads: [
      [poll, done],
      [tick, poll, done, ...adding('b'), poll],
    ],
  },
  'a lease runs out while its holder fails it': {
    options: { timed: true, ...once },
    setup: adding('a'),
    threads: [
      [poll, ['retry', LONG]],
      [tick, drain],
    ],
  },
  'a lease is ended twice': {
    setup: adding('a', 'b'),
    threads: [
      [poll, done, done],
      [poll, retry, retry],
    ],
  },
  'two threads end one lease': {
    options: { timed: true },
    setup: [...adding('a'), poll, tick],
    threads: [[poll], [poll]],
  },
  'an expiry, a failure and a drain': {
    options: { timed: true, ...once },
    setup: [...adding('a', 'b'), poll, tick],
    threads: [[poll, retry], [drain]],
  },
  'a late done of an item that lies in its node': {
    options: { timed: true, inline: true },
    setup: adding(1),
    threads: [
      [poll, done],
      [tick, poll],
    ],
    final: [pending, ['size']],
  },
  'a holder whose clock is behind': {
    options: { timed: true, mostHeld: 2 },
    setup: adding('a', 'b'),
    threads: [[['expire']], [poll, poll, reverse, done, poll, collect, done]],
  },
  'a late deadline for an earlier turn': {
    options: { timed: true, maxAttempts: 3 },
    setup: adding('a'),
    threads: [[pending], [poll, retry, poll]],
    final: [tick, ...final],
  },
  'a late count of an earlier attempt': {
    options: { maxAttempts: 4 },
    setup: adding('a'),
    threads: [
      [poll, retry],
      [pending, poll, retry],
    ],
    final: [poll, ...final],
  },
  'a late announcement of a return': {
    options: { maxAttempts: 3, mostHeld: 3 },
    setup: adding('a', 'b', 'c'),
    threads: [
      [poll, poll, poll, retry, retry],
      [poll, poll, retry, poll],
    ],
  },
  'items are returned behind a search': {
    options: { maxAttempts: 3, mostHeld: 2 },
    setup: [...adding('a', 'b'), poll, poll, retry, retry],
    threads: [[poll], [poll, poll, retry, retry]],
  },
  'an add while the tail is freed': {
    threads: [adding('a'), [...adding('b'), ...adding('c'), poll, done, poll, collect]],
  },
  'a worker looks for joiners while the cursor is freed': {
    options: { mostHeld: 2 },
    setup: [...adding('a', 'b', 'c'), poll, poll, retry, done, ['listen']],
    threads: [
      [poll, done],
      [poll, collect],
    ],
  },
  'a drain while the failures are freed': {
    options: once,
    setup: failing('a', 'b'),
    threads: [[drain], [drain, collect]],
  },
  'two threads free the drained failures': {
    options: once,
    setup: [...failing('a', 'b'), drain],
    threads: [[collect], [collect]],
  },
  'failures leave the two lists in opposite orders': {
    options: { ...once, mostHeld: 4, collected: true },
    setup: [...adding('a', 'b', 'c', 'd'), ...times(4, poll), reverse, ...times(4, retry), drain],
    threads: [[collect], [pending]],
    final: [],
  },
  'a drain while the last failure is freed': {
    options: once,
    setup: adding('a', 'b'),
    threads: [[drain], [poll, retry, poll, retry, drain, collect]],
  },
  'a failure while later ones are freed': {
    options: once,
    setup: adding('a', 'b', 'c'),
    threads: [
      [poll, retry],
      [poll, retry, poll, retry, drain, collect],
    ],
  },
  'a failure that is drained before its holder has finished': {
    options: once,
    setup: adding('a'),
    threads: [
      [poll, retry, collect],
      [drain, collect],
    ],
  },
  'calls that keep their hazard records': {
    options: { pinned: true },
    setup: adding('a'),
    threads: [
      [poll, done, ...adding('b')],
      [poll, done, poll],
    ],
  },
};

const waits = {
  'a taker and an add': { threads: [[take], adding('a')] },
  'a taker and a retry': {
    setup: adding('a'),
    threads: [
      [take, retry],
      [take, retry],
    ],
  },
  'a taker and the last item of a closed queue': {
    setup: adding('a'),
    threads: [
      [take, done],
      [['close'], take, done],
    ],
  },
  'a taker and a close': { threads: [[take], [['close']]] },
  'a joiner that is woken too early': {
    options: { mostHeld: 2 },
    setup: adding('a', 'b', 'c'),
    threads: [[['join', 1]], [poll, poll, done, done]],
  },
  'a joiner': { setup: adding('a', 'b'), threads: [[['join', 0]], [poll, done, poll, done]] },
  'a joiner and a failure': { options: once, setup: adding('a'), threads: [[['join', 0]], [poll, retry]] },
  backpressure: { setup: adding('a', 'b', 'c'), threads: [[['join', 1]], [poll, done, poll, done]] },
};

/** Thread 0 sleeps, and thread 1 dies on its way to waking it. */
const owed = {
  'a taker for an added item': { threads: [[take], adding('a')] },
  'a joiner for a finished item': { setup: adding('a', 'b'), threads: [[['join', 1]], [poll, done]] },
};

/** The adder dies before it has moved the tail, and the taker as it moves the cursor. */
export const laggingTail = { threads: [adding('a'), [poll]], final: [collect, ...final] };

/** 'a' waits again, and thread 1 finishes and unlinks it while thread 0 unlinks the failed 'b' from behind it. */
export const failedUnlink = {
  options: { mostHeld: 3 },
  setup: [...adding('a', 'b', 'c'), poll, poll, poll, reverse, retry, retry, poll, poll, retry, retry, retry, drain],
  threads: [[pending], [poll, done, pending]],
  final: [collect, ...final],
};

const ending = (scenarios) =>
  Object.fromEntries(Object.entries(scenarios).map(([name, scenario]) => [name, { final, ...scenario }]));

export const scenarios = ending(races);
export const owedWakeUps = ending(owed);
export const waitingScenarios = ending(waits);

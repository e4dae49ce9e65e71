/* Races on delays, keys, `clear`, `extend` and `fail`. A tick makes every delayed item due. */
import { LONG } from './scenarios.ts';

const [poll, take, done, drain, tick] = [['poll'], ['take'], ['done'], ['drain'], ['tick']];
const [collect, pending, size, clear, close] = [['collect'], ['pending'], ['size'], ['clear'], ['close']];
const add = (...ids) => ['add', ...ids];
const delay = (units, ...ids) => ['delay', units, ...ids];
const once = (key, id, units = 0) => ['once', key, id, units];
const forget = (key) => ['forget', key];
/** The shortest call that completes another thread's operation. */
const help = forget('absent');
const starved = (call) => ['starved', ...call];
const postpone = ['postpone', 1];
const shorten = ['extend', 'a little'];
/** All keys share their first slot in the trie's first branch. */
const colliding = { hashMask: ~0xf };

const races = {
  'two adders of one key': { threads: [[once('k', 'a')], [once('k', 'b'), poll]] },
  'two keys that part below a branch': {
    tuning: colliding,
    setup: [once('k', 'a')],
    threads: [[once('l', 'b')], [forget('k'), once('l', 'c')]],
  },
  'a key comes back while its adder is helped': {
    threads: [[once('k', 'a')], [forget('k'), collect, once('l', 'b'), forget('l')]],
  },
  'branches are unlinked and made again': {
    tuning: colliding,
    setup: [once('k', 'a'), once('l', 'b'), forget('l')],
    threads: [[forget('k')], [forget('k'), once('l', 'c'), once('m', 'd')]],
  },
  ...Object.fromEntries(
    ['kl', 'lk'].map(([one, other]) => [
      `a branch seems empty as ${one} comes back and ${other} goes`,
      { setup: [once('k', 'a'), once('l', 'b')], threads: [[forget(one)], [once(one, 'c'), forget(other)]] },
    ]),
  ),
  "a branch is freed under its key's adder": {
    setup: [once('k', 'a'), once('l', 'b')],
    threads: [[once('m', 'c')], [forget('m'), forget('k'), forget('l'), collect]],
  },
  'a key and a close': {
    threads: [
      [once('k', 'a'), ['closed']],
      [close, pending],
    ],
  },
  'a delay and a close': {
    threads: [
      [delay(1, 'a'), add('b')],
      [close, pending],
    ],
  },
  'two delays that split a leaf': {
    setup: [delay(2, 'a'), delay(4, 'b'), delay(5, 'e')],
    threads: [[delay(3, 'c')], [once('k', 'd', 1)]],
  },
  'a delay is helped late': { threads: [[delay(2, 'a')], [delay(1, 'b'), delay(3, 'c')]] },
  'two takers of a batch that is due': { setup: [delay(1, 'a', 'b'), tick], threads: [[poll], [poll, done, poll]] },
  'a batch is moved and freed under its helper': {
    setup: [delay(1, 'a', 'b'), delay(2, 'c'), tick],
    threads: [[poll], [poll, done, poll, done, poll, collect]],
  },
  'a batch joins a closed list': {
    setup: [delay(1, 'a', 'b'), delay(2, 'c'), tick, close],
    threads: [
      [poll, ['closed']],
      [poll, done, poll, done, poll, collect],
    ],
  },
  'a batch joins while the queue closes': { setup: [delay(1, 'a'), tick], threads: [[poll], [close, ['closed']]] },
  'an add behind more than it moves': {
    setup: [delay(1, 'a'), delay(2, 'b'), delay(3, 'c'), tick],
    threads: [[add('d')], [poll]],
  },
  'a count of what is due while the tree changes': {
    setup: [delay(1, 'a'), delay(2, 'b'), delay(3, 'c'), tick, poll],
    threads: [[size], [delay(1, 'd')]],
  },
  'a count while an item leaves the tree': { setup: [delay(1, 'a'), tick], threads: [[pending], [poll]] },
  'a count while an item enters the tree': { setup: [add('a')], threads: [[pending], [poll, postpone]] },
  'a walk beside a node that is being copied': {
    setup: [add('a', 'b', 'c'), poll, postpone],
    threads: [[collect], [poll, postpone]],
  },
  'an item with no room to move comes due': {
    setup: [add('a'), poll, starved(postpone), tick],
    threads: [[starved(poll)], [poll]],
  },
  'two items with no room set the alarm': {
    setup: [add('a', 'b', 'c'), poll, starved(postpone), tick],
    options: { maxAttempts: 3 },
    threads: [[starved(size)], [poll, starved(postpone)]],
  },
  'an expiry backs off': {
    options: { timed: true, backsOff: true },
    setup: [add('a'), poll, tick],
    threads: [[poll], [pending]],
  },
  'more leases run out than one call copies': {
    options: { timed: true, backsOff: true },
    tuning: { housekeepingSteps: 1 },
    setup: [add('a', 'b'), poll, poll, tick],
    threads: [[size], [poll]],
  },
  'a lease runs out while its holder delays it': {
    options: { timed: true },
    setup: [add('a')],
    threads: [
      [poll, postpone],
      [tick, poll],
    ],
  },
  'a retry backs off': { options: { backsOff: true }, setup: [add('a')], threads: [[poll, ['retry', 'no'], poll]] },
  'a lease runs out while its holder extends it': {
    options: { timed: true },
    setup: [add('a')],
    threads: [
      [poll, ['extend', 'for ever'], done],
      [tick, poll, done],
    ],
  },
  'a lease runs out while its holder retries with no delay': {
    options: { timed: true, backsOff: true },
    setup: [add('a', 'b')],
    threads: [
      [poll, ['postpone', 0]],
      [tick, size],
    ],
  },
  'an item with no room to move': { setup: [add('a')], threads: [[poll, starved(postpone)]] },
  'the alarm is set behind a walk': {
    options: { maxAttempts: 3 },
    setup: [add('a'), poll, shorten, tick],
    threads: [
      [poll, shorten],
      [size, tick, poll],
    ],
  },
  'a lease with no leaseTime gets a deadline': {
    setup: [add('a', 'b'), poll, shorten, tick],
    threads: [[poll, shorten, shorten], [size]],
  },
  'two holders in turn fail one item': {
    options: { timed: true },
    setup: [add('a')],
    threads: [
      [poll, ['fail', 'first']],
      [tick, poll, ['fail', 'second']],
    ],
  },
  'a failure with attempts left': { setup: [add('a')], threads: [[poll, ['fail', LONG]], [drain]] },
  'a clear and a taker': {
    setup: [add('a', 'b', 'c'), poll, ['retry', 'no']],
    threads: [[clear], [poll, done]],
  },
  'two clears of delayed batches': {
    setup: [delay(1, 'a', 'b', 'c'), delay(2, 'd')],
    threads: [[clear], [collect, delay(1, 'e')]],
  },
  'a clear and an item that is being copied': { setup: [add('a')], threads: [[poll, postpone], [clear]] },
  'a clear and an item with no room to move': {
    setup: [add('a'), poll, starved(postpone), tick],
    threads: [[starved(clear)], [poll]],
  },
};

/** Short ones, in which a thread must be overtaken while it helps another. */
const closeRaces = {
  'a key and an add': { threads: [[once('k', 'a')], [add('b')]] },
  'two keys': { threads: [[once('k', 'a')], [once('l', 'b')]] },
  'two threads unlink branches': {
    tuning: colliding,
    setup: [once('k', 'a'), once('l', 'b'), forget('l')],
    threads: [[forget('k')], [help]],
  },
  'one thread copies an item that another keeps': {
    setup: [add('a'), poll, starved(postpone), tick],
    threads: [[starved(size)], [size]],
  },
  'a copied node is freed under its helper': {
    setup: [add('a', 'b')],
    threads: [[poll, postpone, poll, collect], [help]],
  },
};

/** Thread 1 dies while thread 0 is in the middle of its call. */
const deaths = {
  'a helper of a drop': { setup: [delay(1, 'a', 'b', 'c')], threads: [[clear], [help]] },
  'a clear of an item that is being copied': { setup: [add('a')], threads: [[poll, postpone], [clear]] },
  'a close beside a delay': { threads: [[delay(1, 'a')], [close]], afterStop: [['closed'], pending] },
};

const waits = {
  'a taker and a key': { threads: [[take], [once('k', 'a')]] },
  'two takers and a batch': { threads: [[take], [take], [add('a', 'b')]] },
  'two takers and the end of a closed queue': {
    setup: [add('a'), close],
    threads: [
      [take, done],
      [take, done],
      [take, done],
    ],
  },
  'a joiner and a clear': { setup: [add('a'), delay(1, 'b')], threads: [[['join', 0]], [clear]] },
  'a joiner and a clear of the delayed': { setup: [delay(1, 'a')], threads: [[['join', 0]], [clear]] },
  'a joiner and an item that was delayed': {
    setup: [delay(1, 'a'), tick],
    threads: [[['join', 0]], [poll, done]],
  },
};

/** The last calls show each item that is left, whether it is waiting or delayed, and each key. */
const ending = (scenarios) =>
  Object.fromEntries(
    Object.entries(scenarios).map(([name, { options, ...scenario }]) => [
      name,
      { final: scheduledFinal, options: { scheduled: true, mostHeld: 3, ...options }, ...scenario },
    ]),
  );

export const scheduledFinal = [['counts'], tick, ['counts'], drain, poll, forget('k'), forget('l')];
export const scheduleScenarios = ending(races);
export const closeScenarios = ending(closeRaces);
export const deathScenarios = ending(deaths);
export const scheduleWaits = ending(waits);

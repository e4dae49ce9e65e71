/* A wait is two calls here, since it has two effects: `arrive`, and then `finish` or `giveUp`. */
import type { Subject } from '@latchless/checker';
import { openHandle, waitFor } from '@latchless/core';
import { NO_LIMIT } from '@latchless/core/waiting';
import { Barrier } from '../src/barrier.ts';
import { CyclicBarrier } from '../src/index.ts';
import { recoveryOf } from '../src/recovery.ts';
import { PASSED, WAITING } from '../src/state.ts';

function leave({ raw, rounds }) {
  if (rounds.length === 0) return undefined;
  const status = raw.leave(rounds.shift());
  return status === PASSED ? 'passed' : status === WAITING ? 'withdrew' : 'broken';
}

const settle = (state, status) => state.waits.map((wait) => (wait.status === 'waiting' ? { ...wait, status } : wait));
const waitingIn = ({ waits }) => waits.filter(({ status }) => status === 'waiting');
const breakBarrier = (state, broken) => ({ ...state, broken, last: [], waits: settle(state, 'broken') });

function arrive(state, { thread }) {
  if (state.broken) return { state, result: 'broken' };
  const present = [...waitingIn(state).map((wait) => wait.thread), thread];
  if (present.length === state.parties) {
    return { state: { ...state, last: present.sort(), waits: settle(state, 'passed') }, result: 'led' };
  }
  return { state: { ...state, waits: [...state.waits, { thread, status: 'waiting' }] }, result: 'waiting' };
}

function end(state, { op, thread }) {
  const wait = state.waits.find((other) => other.thread === thread);
  if (wait === undefined) return { state };
  if (wait.status === 'waiting' && op === 'finish') return [];
  const left = { ...state, waits: state.waits.filter((other) => other !== wait) };
  return { state: left, result: wait.status === 'waiting' ? 'withdrew' : wait.status };
}

function invariant({ barrier }, { stopped, recovered, liveBlocks }) {
  barrier.stats();
  // Hazard records, of 48 words, stay for good.
  const blocks = liveBlocks().filter(({ words }) => words !== 48).length;
  if ((stopped === undefined || recovered) && blocks > 1) throw new Error(`${blocks} blocks hold one state`);
}

const common = {
  create: ({ parties = 2 } = {}) => new CyclicBarrier(parties).handle,
  attach: (handle) => ({
    barrier: CyclicBarrier.attach(handle),
    raw: new Barrier(openHandle('CyclicBarrier', handle).memory),
    rounds: [],
  }),
  recover: ({ barrier }, owner) => recoveryOf(barrier.handle)(owner),
};

export const steps: Subject = {
  ...common,
  operations: {
    arrive({ barrier, raw, rounds }) {
      const { outcome, round } = raw.arrive(barrier.parties);
      if (outcome === 'waiting') rounds.push(round);
      return outcome;
    },
    finish(target) {
      const { raw, rounds } = target;
      if (rounds.length > 0) waitFor(raw.events, () => raw.isOver(rounds[0]) || undefined, NO_LIMIT, 'wait');
      return leave(target);
    },
    giveUp: leave,
    abort: ({ barrier }) => barrier.abort(),
    reset: ({ barrier }) => barrier.reset(),
    waiting: ({ barrier }) => barrier.waiting,
    broken: ({ barrier }) => barrier.broken,
  },
  model: {
    initial: ({ parties = 2 } = {}) => ({ parties, broken: false, waits: [], last: [] }),
    step(state, call) {
      const { op, args } = call;
      if (op === 'arrive') return arrive(state, call);
      if (op === 'finish' || op === 'giveUp') return end(state, call);
      if (op === 'abort' || op === 'reset') return { state: breakBarrier(state, op === 'abort') };
      if (op !== 'recover') return { state, result: op === 'broken' ? state.broken : waitingIn(state).length };
      const party = state.last.includes(args[0]) || waitingIn(state).some(({ thread }) => thread === args[0]);
      return { state: party ? breakBarrier(state, true) : state };
    },
  },
  recordsRecovery: true,
  invariant,
  churn: ({ barrier }) => barrier.reset(),
};

/** The public `wait`, whole. Each round must have one leader, and the others must pass. */
export const whole: Subject = {
  ...common,
  operations: {
    wait({ barrier }, timeout) {
      try {
        return barrier.wait({ timeout });
      } catch (error) {
        if (error.code === undefined) throw error;
        return error.code;
      }
    },
    abort: ({ barrier }) => barrier.abort(),
    reset: ({ barrier }) => barrier.reset(),
  },
  model: { initial: () => 0, step: (state) => ({ state, accepts: () => true }) },
  invariant(target, ending) {
    const count = (result) => ending.history.filter((call) => call.op === 'wait' && call.result === result).length;
    const followers = count(true) * (target.barrier.parties - 1);
    if (count(false) !== followers) throw new Error(`${count(true)} waits led, and ${count(false)} followed`);
    invariant(target, ending);
  },
};

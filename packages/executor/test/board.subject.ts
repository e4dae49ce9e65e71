import { deepEqual, equal, notEqual } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { blockOf, NIL, waitFor } from '@latchless/core';
import { NO_LIMIT } from '@latchless/core/waiting';
import { create, open } from '../src/open.ts';
import { CANCELLED, isHeld, LOST, phaseOf, REPLIED, RUNNING, UNSTORED, WAITING } from '../src/protocol/job.ts';
import {
  CANCELLED_AT,
  CURSOR,
  FORKS,
  LANES,
  NEXT,
  NEXT_LANE,
  ORDINARY,
  OWNER,
  REMOVED,
  STATE,
} from '../src/protocol/layout.ts';
import { Outbox } from '../src/protocol/outbox.ts';
import { Taker } from '../src/protocol/taker.ts';
import { recoveryOf } from '../src/recovery.ts';
import { model } from './model.ts';

const RECORD_WORDS = 48;
const SOILED = -1;
/** The checker's thread n has the id n + 1. */
const ownerOf = (thread) => thread + 2;

function outboxOf(self, { target, forks } = {}) {
  const { signals } = self.board;
  self.bell ??= forks ? signals.joiners : signals.bellFor(self.thread);
  const options = {
    kind: forks ? FORKS : ORDINARY,
    bell: self.bell,
    parent: forks ? self.claims[0]?.claim : undefined,
    target: target === undefined ? 0 : ownerOf(target),
  };
  self.outbox ??= new Outbox(self.board, options);
  return self.outbox;
}

function poll(self, scope = 'any') {
  self.taker ??= new Taker(self.board);
  const claim = self.taker.take(scope);
  if (claim) self.claims.push({ claim, begun: 1 });
  return claim?.request[0];
}

function finish({ taker, claims }, reply) {
  const claim = claims.shift()?.claim;
  return claim && taker.finish(claim, reply && claim.request);
}

/** A scan collects every job, so a scenario looks at each job only once all before it have been looked at. */
function look({ outbox, jobs }, id) {
  outbox.scan({ running: [], finished: [] });
  const { phase, reply, begun, wasShared } = jobs[id];
  if (jobs[id].isSeen) return undefined;
  const result = { [REPLIED]: ['replied', reply?.[0]], [UNSTORED]: ['unstored'], [LOST]: ['lost', begun, wasShared] }[
    phase
  ];
  jobs[id].isSeen = result !== undefined;
  return result;
}

function listOf(memory, head, link) {
  const blocks = [];
  for (let block = memory.load(head); block !== NIL; block = memory.load(block + link) & ~REMOVED) blocks.push(block);
  return blocks;
}

const subject: Subject = {
  // From 16 MiB, threads keep their hazard records from call to call.
  create: ({ pinned = false } = {}) => create({ maxBytes: pinned ? 2 ** 24 : 65_536 }).attachment.handle,
  attach: (handle, { thread }) => ({ handle, board: open(handle).board, thread, jobs: {}, claims: [] }),
  operations: {
    accept: (self, count) => outboxOf(self).accept(count),
    settle: ({ outbox }, count) => outbox.settle(count),
    append(self, id, options) {
      self.jobs[id] = outboxOf(self, options).append([id], id);
    },
    overfill: (self) => void outboxOf(self).append(['x'.repeat(70_000)], 'large'),
    poll,
    take(self, scope) {
      const { signals } = self.board;
      const attempt = () => poll(self, scope) ?? (self.board.isExhausted() ? 'end' : undefined);
      return waitFor(scope === 'forks' ? signals.joiners : signals.work, attempt, NO_LIMIT, 'take');
    },
    spin: (self) => self.board.signals.spinning(() => poll(self)),
    next({ taker, claims: [held] }) {
      const isBegun = held && taker.beginNext(held.claim, held.begun);
      if (isBegun) held.begun++;
      return isBegun;
    },
    cancelled: ({ taker, claims: [held] }) => held && taker.isCancelled(held.claim),
    reply: (self) => finish(self, true),
    decline: (self) => finish(self, undefined),
    look,
    await: (self, id) => waitFor(self.bell, () => look(self, id), NO_LIMIT, 'await'),
    stop: ({ outbox, jobs }, id) => outbox.stop(jobs[id]),
    cancel: ({ outbox, jobs }, id) => outbox.cancel(jobs[id]),
    withdraw: ({ outbox, jobs }, id) => outbox.withdraw(jobs[id]),
    revoke: ({ outbox, jobs }, id) => jobs[id].phase === RUNNING && outbox.revoke(jobs[id]),
    abandon(self) {
      self.outbox.abandon();
      self.outbox = undefined;
    },
    close: ({ board }) => board.close(),
    pending: ({ board }) => board.pending(),
    /** As a block that has been used before may be. */
    soil: ({ board, jobs }, id) => board.memory.store(jobs[id].address + CANCELLED_AT, SOILED),
    overruns({ board }) {
      const { memory } = board;
      const isStamped = (job) => notEqual(memory.load(job + CANCELLED_AT), SOILED);
      board.shielded((shield) =>
        board.walkHeld(shield, (job, state) => phaseOf(state) === CANCELLED && isStamped(job)),
      );
      return board.overruns().length;
    },
    /** Frees all that can be freed, so that the checker sees any later access to it. */
    collect: ({ board }) => void board.stats(),
    /** Throws unless a scan leaves this many jobs in the thread's lane. */
    keeps({ board: { memory }, outbox }, count) {
      outbox.scan({ running: [], finished: [] });
      equal(listOf(memory, outbox.lane + NEXT, NEXT).length, count);
    },
    /** Waits until another thread has taken the job. Nobody signals that, so the taker must `ring`. */
    awaitTaken({ board, bell, jobs }, id) {
      const attempt = () => phaseOf(board.memory.load(jobs[id].address + STATE)) !== WAITING || undefined;
      waitFor(bell, attempt, NO_LIMIT, 'awaitTaken');
    },
    ring: ({ board: { signals } }, thread) =>
      (thread === undefined ? signals.joiners : signals.bellFor(thread)).signal(),
  },
  model,
  recover: ({ handle }, owner) => recoveryOf(handle)(owner),
  recordsRecovery: true,
  invariant({ board }, { stopped, dead, recovered, liveBlocks, options }) {
    if (!recovered && (stopped !== undefined || options?.pinned)) return;
    const { memory } = board;
    const reachable = new Set();
    for (const lane of listOf(memory, LANES, NEXT_LANE)) {
      const jobs = listOf(memory, lane + NEXT, NEXT);
      const states = jobs.map((job) => memory.load(job + STATE));
      if (memory.load(lane + CURSOR) === NIL)
        equal(states.length > 0 && states.every(isHeld), true, 'a lane is not swept');
      else equal(dead.map(ownerOf).includes(memory.read(lane + OWNER)), false, 'the lane of a dead thread is open');
      for (const block of [lane, ...jobs, ...states.map(blockOf)]) if (block !== NIL) reachable.add(block);
    }
    board.stats();
    const live = liveBlocks().filter(({ words }) => words !== RECORD_WORDS);
    deepEqual(new Set(live.map(({ at }) => at)), reachable, 'the live blocks are not those of the lanes');
  },
  churn({ board }) {
    const outbox = new Outbox(board, { kind: ORDINARY, bell: board.signals.bellFor(0) });
    outbox.append(['z'], 'z');
    outbox.abandon();
    board.stats();
  },
};
export default subject;

/*
 * What the shared part of an executor must do. A job has an id, which is also its request, and is in one of these phases:
 *
 *   waiting   running   replied   unstored   lost   cancelled (still held)   over
 *
 * Giving up a lane, and recovery, change one job after another. Beside either, a call may find a job before or after that.
 */
import type { Model } from '@latchless/checker';

const FINISHED = ['replied', 'unstored', 'lost'];
const isHeld = ({ phase }) => phase === 'running' || phase === 'cancelled';
const cancelled = (job) => ({ ...job, phase: isHeld(job) ? 'cancelled' : 'over', isStopped: true });

function pendingOf({ owed, jobs }) {
  const replied = jobs.filter(({ phase }) => phase === 'replied').map(({ owner, begun }) => [owner, begun]);
  const sum = (thread) => replied.reduce((total, [owner, begun]) => total + (owner === thread ? begun : 0), 0);
  return owed.reduce((total, count, thread) => total + Math.max(0, count - sum(thread)), 0);
}

function without(state, thread) {
  const jobs = state.jobs.map((job) => (job.owner === thread ? cancelled(job) : job));
  return { ...state, jobs, owed: state.owed.with(thread, 0) };
}

function recovered(state, dead) {
  const isShared = state.jobs.filter((job) => isHeld(job) && job.holder === dead && job.owner !== dead).length > 1;
  const after = without(state, dead);
  const jobs = after.jobs.map((job) => {
    if (job.phase === 'waiting' && job.target === dead) return { ...job, phase: 'lost', isShared: false };
    if (!isHeld(job) || job.holder !== dead) return job;
    return job.phase === 'running' ? { ...job, phase: 'lost', isShared } : { ...job, phase: 'over' };
  });
  return { ...after, jobs };
}

export const model: Model = {
  initial: () => ({ closed: false, owed: [0, 0, 0, 0, 0, 0], jobs: [] }),
  step(state, { op, args, thread }, overlapping) {
    const [id] = args;
    const jobOf = (wanted) => state.jobs.find((each) => each.id === wanted);
    const job = jobOf(id);
    const changed = (which, fields) => ({
      ...state,
      jobs: state.jobs.map((each) => (each === which ? { ...each, ...fields } : each)),
    });
    const owing = (change) => ({ ...state, owed: state.owed.with(thread, state.owed[thread] + change) });
    const held = state.jobs
      .filter((each) => isHeld(each) && each.holder === thread)
      .sort((a, b) => a.order - b.order)[0];
    const isSwept = () => overlapping().some((call) => call.op === 'abandon' || call.op === 'recover');
    switch (op) {
      case 'accept':
        return state.closed ? { state, result: false } : { state: owing(id), result: true };
      case 'settle':
        return { state: owing(-id) };
      case 'append':
        return {
          state: {
            ...state,
            jobs: [
              ...state.jobs,
              {
                id,
                owner: thread,
                target: args[1]?.target,
                parent: args[1]?.forks && held?.id,
                phase: 'waiting',
                begun: 1,
              },
            ],
          },
        };
      case 'poll':
      case 'spin':
      case 'take': {
        const waiting = state.jobs.filter(({ phase, target = thread }) => phase === 'waiting' && target === thread);
        const oldest = waiting.filter((each) => each === waiting.find(({ owner }) => owner === each.owner));
        const order = state.jobs.filter(({ holder }) => holder === thread).length;
        const outcomes = oldest.map((each) => ({
          state: changed(each, { phase: 'running', holder: thread, order }),
          result: each.id,
        }));
        if (op === 'take')
          return state.closed && pendingOf(state) === 0 ? [...outcomes, { state, result: 'end' }] : outcomes;
        // With several lanes, each may be empty when it is looked at.
        const hasSeveral = new Set(state.jobs.map(({ owner }) => owner)).size > 1;
        const mayMiss = waiting.length === 0 || isSwept() || (hasSeveral && overlapping().length > 0);
        return mayMiss ? [...outcomes, { state }] : outcomes;
      }
      case 'next':
        if (held === undefined) return { state };
        return held.isStopped
          ? { state, result: false }
          : { state: changed(held, { begun: held.begun + 1 }), result: true };
      case 'cancelled': {
        const isUnwanted = (each) =>
          each.phase !== 'running' || (each.parent !== undefined && isUnwanted(jobOf(each.parent)));
        return { state, accepts: (result) => result === (held && isUnwanted(held)) || isSwept() };
      }
      case 'reply':
      case 'decline': {
        if (held === undefined) return { state };
        const refused = { state: changed(held, { phase: 'over' }), result: false };
        if (held.phase === 'cancelled') return refused;
        const done = { state: changed(held, { phase: op === 'reply' ? 'replied' : 'unstored' }), result: true };
        return isSwept() ? [done, refused] : done;
      }
      case 'look':
      case 'await': {
        if (!FINISHED.includes(job.phase)) return op === 'look' ? { state } : [];
        const result =
          job.phase === 'lost'
            ? ['lost', job.begun, job.isShared]
            : [job.phase, ...(job.phase === 'replied' ? [id] : [])];
        const found = { state: changed(job, { phase: 'over' }), result };
        return op === 'look' && isSwept() ? [found, { state }] : found;
      }
      case 'stop':
        return { state: changed(job, { isStopped: true }), result: job.begun };
      case 'cancel':
        return { state: changed(job, cancelled(job)), result: isHeld(job) };
      case 'withdraw':
        return job.phase === 'waiting'
          ? { state: changed(job, { phase: 'over' }), result: true }
          : { state, result: false };
      case 'revoke':
        return job.phase === 'running'
          ? { state: changed(job, { phase: 'cancelled' }), result: true }
          : { state, result: false };
      case 'abandon':
        return { state: without(state, thread) };
      case 'recover':
        return { state: recovered(state, id) };
      case 'close':
        return { state: { ...state, closed: true } };
      case 'pending': {
        const exact = pendingOf(state);
        return {
          state,
          accepts: (count) => count === exact || (count > exact && overlapping().length > 0) || isSwept(),
        };
      }
      case 'overruns': {
        const exact = state.jobs.filter(({ phase }) => phase === 'cancelled').length;
        return { state, accepts: (count) => count === exact || overlapping().length > 0 };
      }
      case 'overfill':
        return { state, throws: 'ERR_OUT_OF_MEMORY' };
      default:
        return { state };
    }
  },
};

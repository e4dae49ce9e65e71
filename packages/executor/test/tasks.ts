/* The tasks of the threaded tests. `state.words` is shared with the test, and `state.executor` is the executor itself. */
import { setTimeout } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';

function bump({ words }, at) {
  const count = Atomics.add(words, at, 1) + 1;
  Atomics.notify(words, at);
  return count;
}

function awaitWord({ words }, at, least = 1) {
  for (let seen = Atomics.load(words, at); seen < least; seen = Atomics.load(words, at)) Atomics.wait(words, at, seen);
}

export const echo = (input) => input;
export const whoAmI = () => threadId;

export function fail(message) {
  throw Object.assign(new Error(message), { code: 'E_TEST' });
}

export function fib(n, context) {
  if (n < 2) return n;
  const left = context.fork(fib, n - 1);
  return fib(n - 2, context) + left.join();
}

export function chain(n, context) {
  return n === 0 ? 0 : 1 + context.fork(chain, n - 1).join();
}

/** Counts its runs in word 0 and ends the thread, if it is the killer. */
export function killIf({ n, killer }, { state, attempt }) {
  if (n !== killer) return [n, attempt];
  bump(state, 0);
  process.exit();
}

/** The killer waits until `count` tasks are running beside each other, which only a first attempt can. */
export async function killTogether({ n, count }, context) {
  const { state, attempt } = context;
  state.running = (state.running ?? 0) + 1;
  if (attempt === 1) while (state.running < count || n !== 0) await setTimeout(1);
  else await setTimeout(2);
  const beside = --state.running;
  return [...killIf({ n, killer: 0 }, context), beside];
}

export function hang(_, { state }) {
  bump(state, 0);
  awaitWord(state, 1);
}

export async function waitFirstTime(_, { state, attempt }) {
  if (bump(state, 2) === 1) await new Promise(() => {});
  return attempt;
}

/** Word 0 counts those that have begun, and word 1 those that have seen their cancellation. */
export function untilCancelled(_, context) {
  bump(context.state, 0);
  while (!context.cancelled) Atomics.wait(context.state.words, 7, 0, 1);
  bump(context.state, 1);
}

/** What a thief does with a fork. */
export function stolen({ how, parent }, context) {
  if (how === 'untilCancelled') return untilCancelled(0, context);
  bump(context.state, 0);
  if (how === 'exit' && threadId !== parent) process.exit();
  if (how === 'throw') fail('stolen');
  return { threadId, attempt: context.attempt, kept: how === 'unstorable' ? echo : undefined };
}

/** Forks, and does nothing more with its context until another thread has begun the fork. */
export function robbed({ how, then = 'join' }, context) {
  const fork = context.fork(stolen, { how, parent: threadId });
  awaitWord(context.state, 0);
  if (then === 'exit') process.exit();
  if (then === 'compute') awaitWord(context.state, 1);
  if (then !== 'join') return undefined;
  const result = fork.join();
  return { isHere: result?.threadId === threadId, attempt: result?.attempt };
}

/** The forks can end only if all run at once. */
export function meet(count, { state }) {
  bump(state, 0);
  awaitWord(state, 0, count);
  return threadId;
}

export function forkMeeting(count, context) {
  const forks = Array.from({ length: count }, () => context.fork(meet, count));
  return new Set(forks.map((fork) => fork.join())).size;
}

export function fill(view) {
  view.fill(7);
}

export function forkOnShared(_, context) {
  const forks = [0, 2, 4].map((at) => context.fork(fill, context.state.words.subarray(at, at + 2)));
  for (const fork of forks) fork.join();
}

export async function nested(n, { state }) {
  await setTimeout(0);
  return n === 0 ? 1 : (await state.executor.map('nested', [n - 1, n - 1])).reduce((a, b) => a + b);
}

/** Its fork is stolen and forks in turn, and only this thread is there to take that, from inside `join`. */
export function joinDeep(_, context) {
  const fork = context.fork(forkBack, threadId);
  awaitWord(context.state, 0);
  return fork.join();
}

export function forkBack(parent, context) {
  bump(context.state, 0);
  const fork = context.fork(overflowIn, parent);
  awaitWord(context.state, 1);
  return fork.join();
}

export function overflowIn(thread, context) {
  bump(context.state, 1);
  const descend = () => 1 + descend();
  return threadId === thread ? descend() : 'in place';
}

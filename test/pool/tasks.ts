import { threadId, workerData } from 'node:worker_threads';
import { codecs } from 'latchless';

export const upper = codecs.custom({
  name: 'upper',
  encode: (text) => new TextEncoder().encode(text),
  decode: (bytes) => new TextDecoder().decode(bytes).toUpperCase(),
});
export const attachOptions = { codecs: [upper] };

let isSetUp = false;
export async function setup(state) {
  state?.setups?.incrementAndGet();
  await state?.gate?.waitAsync();
  isSetUp = true;
}

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export const double = (n) => 2 * n;
export const who = () => ({ threadId, isSetUp, workerData, greeting: process.env.GREETING });
export const readState = (key, { state }) => state[key];
export const readMap = (key, { state }) => state.map.get(key);
export const writeShared = (n, { state }) => void state.shared.fill(n);
export const exit = () => process.exit(3);

export function fail(message) {
  throw Object.assign(new RangeError(message), { code: 'E_MINE' });
}

export function fib(n, context) {
  if (n < 2) return n;
  const left = context.fork(fib, n - 1);
  return fib(n - 2, context) + left.join();
}

export function dieWithLock(_, { state, attempt }) {
  const guard = state.lock.tryLock();
  if (attempt === 1) process.exit(1);
  guard.unlock();
  return { attempt, ownerDied: guard.ownerDied };
}

export function spin(_, { state }) {
  state.begun.countDown();
  for (;;);
}

/** Returns when it is cancelled. */
export function heed(_, context) {
  context.state.begun.countDown();
  while (!context.cancelled);
}

export function spinOnce(_, { attempt }) {
  while (attempt === 1);
  return attempt;
}

export async function hold(_, { state, attempt }) {
  state.begun.countDown();
  await state.release.waitAsync();
  return attempt;
}

/** Returns once another worker has stolen a fork that never ends. */
export function orphan(_, context) {
  context.fork(spin, undefined);
  while (context.state.begun.count > 0) context.fork(double, 0).join();
}

let running = 0;
export async function overlap() {
  const together = ++running;
  await sleep(20);
  running--;
  return together;
}

export function later(how, { state }) {
  setTimeout(() => {
    state.begun.countDown();
    if (how === 'throw') throw new Error('thrown between tasks');
    if (how === 'exit') process.exit(0);
    while (how === 'spin');
  }, 20);
}

export function hoard() {
  for (const kept = []; ; ) kept.push(new Array(100_000).fill(0.5));
}

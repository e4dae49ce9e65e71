import { threadId } from 'node:worker_threads';

export function square(n, { state }) {
  state.runner[0] = threadId;
  return n * n;
}

export async function repeat({ text, times }, { state }) {
  state.runner[0] = threadId;
  await new Promise(setImmediate);
  if (times % 7 === 0) throw new RangeError(`${text} ${times}`);
  return text.repeat(times);
}

/** Lists the numbers of a range, so that a fork's result shows if it is lost, doubled or another's. */
export function list([from, to], context) {
  context.state.runner[0] = threadId;
  if (to - from === 1) return `${from},`;
  const middle = (from + to) >>> 1;
  const left = context.fork(list, [from, middle]);
  const right = list([middle, to], context);
  return left.join() + right;
}

/** Its thread is a submitter too. */
export async function delegate(n, { state }) {
  return (await state.executor.run('square', n)) + 1;
}

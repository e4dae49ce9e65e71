import { canonical } from './canonical.ts';
import { type Call, type History, isPending } from './history.ts';
import type { DeadEnd } from './search.ts';

const MOST_CALLS = 24;
const CALLS_BEFORE_DEAD_END = 8;

function clip(text: string, length = 60): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

function invocationOf(call: Call): string {
  return clip(`${call.op}(${call.args.map(canonical).join(', ')})`);
}

function responseOf(call: Call): string {
  if (isPending(call)) return call.overflowed ? 'overflows' : 'never returns';
  return call.throws === undefined ? `→ ${clip(canonical(call.result))}` : `throws ${call.throws}`;
}

/** A column for each thread, with time running down. A call that others overlap takes two rows. */
export function formatHistory(history: History): string {
  const calls = [...history].sort((a, b) => a.start - b.start).slice(-MOST_CALLS);
  const threads = [...new Set(calls.map((call) => call.thread))].sort((a, b) => a - b);
  const events = calls
    .flatMap((call) => [call.start, call.end].map((time) => ({ call, time })))
    .filter(({ time }) => time !== Infinity)
    .sort((a, b) => a.time - b.time);

  const rows = [threads.map((thread) => `thread ${thread}`)];
  events.forEach(({ call, time }, i) => {
    if (events[i - 1]?.call === call) return;
    let text = `${invocationOf(call)} …`;
    if (time === call.end) text = `… ${responseOf(call)}`;
    else if (isPending(call) || events[i + 1]?.call === call) text = `${invocationOf(call)} ${responseOf(call)}`;
    rows.push(threads.map((thread) => (thread === call.thread ? text : '')));
  });

  const widths = threads.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const lines = rows.map((row) => row.map((text, column) => text.padEnd(widths[column] ?? 0)).join(' | '));
  if (history.length > calls.length) lines.splice(1, 0, `(${history.length - calls.length} earlier calls)`);
  return lines.map((line) => line.trimEnd()).join('\n');
}

/** The calls around the first one that no order explains, and the model's state there. */
export function formatDeadEnd({ calls, order, state }: DeadEnd): string {
  const taken = new Set(order);
  const left = calls.filter((call) => !taken.has(call));
  const stuck = left.reduce((a, b) => (b.end < a.end ? b : a));
  const rivals = left.filter((call) => call !== stuck && call.start < stuck.end);
  const shown = [...order.slice(-CALLS_BEFORE_DEAD_END), ...rivals.slice(-CALLS_BEFORE_DEAD_END), stuck];
  return [
    `No order explains thread ${stuck.thread}'s ${invocationOf(stuck)} ${responseOf(stuck)}.`,
    ...(stuck.message ? [`Its error: ${stuck.message}`] : []),
    `The longest legal order has ${order.length} of ${calls.length} calls and ends in ${clip(canonical(state), 200)}.`,
    '',
    formatHistory(calls.length <= MOST_CALLS ? calls : shown),
  ].join('\n');
}

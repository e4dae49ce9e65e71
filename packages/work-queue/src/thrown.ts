/* The reason for a failure, from what was thrown. That can be anything, even what has no text or throws when it is read. */
import { show } from '@latchless/core';

/** The most objects that one reason names, and the most fields of one that has no message. */
const MOST_NAMED = 16;

/** The message of `thrown`, and then those of its `errors` and its `cause`. It is never empty, and never throws. */
export function reasonOf(thrown: unknown, seen: Set<unknown> = new Set()): string {
  if (typeof thrown === 'string') return isText(thrown) ? thrown : `The string ${show(thrown)}`;
  if (typeof thrown === 'function') return fallBack(() => messageOf(thrown), 'a function');
  if (typeof thrown !== 'object' || thrown === null) return String(thrown);
  seen.add(thrown);
  const own = fallBack(() => messageOf(thrown), 'An error whose message could not be read');
  const reasons = new Set<string>();
  for (const cause of fallBack(() => causesOf(thrown), [])) {
    if (cause !== undefined && cause !== null && !seen.has(cause) && seen.size < MOST_NAMED) {
      reasons.add(reasonOf(cause, seen));
    }
  }
  // A wrapper often repeats the message of its cause.
  const news = [...reasons].filter((reason) => !own.includes(reason));
  return news.length === 0 ? own : fallBack(() => `${own}: ${news.join('; ')}`, own);
}

/** With no message, its name and whatever simple fields it has, such as a `code` or a `status`. */
function messageOf(thrown: object): string {
  const error = thrown as Record<string, unknown>;
  const { message } = error;
  if (isText(message)) return message;
  const { name } = error;
  const title = isText(name) && name !== 'Error' ? name : thrown instanceof Error ? classOf(thrown) : show(thrown);
  if (Array.isArray(thrown) || ArrayBuffer.isView(thrown)) return title;
  // A class may have getters for these, which `keys` does not list.
  const fields = [...new Set(['code', 'status', ...Object.keys(thrown)])]
    .filter((key) => key !== 'name' && key !== 'stack' && key !== 'cause')
    .slice(0, MOST_NAMED)
    .map((key) => [key, fallBack(() => error[key], undefined)])
    .filter(([, value]) => isText(value) || ['number', 'bigint', 'boolean'].includes(typeof value))
    .map(([key, value]) => `${key}: ${String(value)}`);
  return fields.length === 0 ? title : `${title} (${fields.join(', ')})`;
}

/** `error` is where an `ErrorEvent`, a `SuppressedError` and many a result object keep theirs. */
function causesOf(thrown: object): unknown[] {
  if (Array.isArray(thrown)) return thrown.slice(0, MOST_NAMED);
  const { errors, error, suppressed, cause } = thrown as Record<string, unknown>;
  return [...(Array.isArray(errors) ? errors.slice(0, MOST_NAMED) : []), error, suppressed, cause];
}

function classOf(error: Error): string {
  return error.constructor.name || 'Error';
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value.trim() !== '';
}

function fallBack<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

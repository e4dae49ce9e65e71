import type { Space } from './space.ts';

const SHOWN = 40;
const SHOWN_AT_MARK = 8;
const CALLERS = 3;
const STACK_DEPTH = 16;

interface Entry {
  readonly thread: number;
  readonly space: Space;
  readonly name: string;
  readonly args: readonly unknown[];
  readonly origin: Error;
  result?: unknown;
}

function show(value: unknown): string {
  return value instanceof Uint8Array ? `${value.length} bytes` : String(value);
}

/** The functions of the code under test that made the access, innermost first. */
function callersOf({ origin }: Entry): string {
  // The frames below `enter` belong to other threads.
  const [own = ''] = (origin.stack ?? '').split('at Machine.enter');
  const frames = [...own.matchAll(/at (?:new )?(\S+) .*\(subject:/g)];
  return frames
    .slice(0, CALLERS)
    .map(([, name]) => name?.replace(/^(_|Object\.)/, ''))
    .join(' < ');
}

function format(entries: readonly Entry[]): string {
  const lines = entries.map((entry) => {
    const { thread, space, name, args, result } = entry;
    const outcome = result === undefined ? '' : ` → ${show(result)}`;
    const access = `buffer${space.index}.${name}(${args.map(show).join(', ')})${outcome}`;
    return `thread ${thread}  ${access.padEnd(56)} ${callersOf(entry)}`.trimEnd();
  });
  return lines.join('\n');
}

/** The last accesses of a run. It is slow, and so kept only when a failed run is repeated. */
export class StepLog {
  private readonly entries: Entry[] = [];
  private readonly marks: string[] = [];
  private overflowed = false;

  add(thread: number, name: string, space: Space, ...args: unknown[]): void {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = STACK_DEPTH;
    this.entries.push({ thread, space, name, args: args.filter((arg) => arg !== undefined), origin: new Error() });
    Error.stackTraceLimit = stackTraceLimit;
    if (this.entries.length > SHOWN) this.entries.shift();
  }

  settle(result: unknown): void {
    (this.entries[this.entries.length - 1] as Entry).result = result;
  }

  overflow(thread: number, name: string, space: Space, ...args: unknown[]): void {
    this.add(thread, name, space, ...args);
    this.settle('OVERFLOWS');
    if (!this.overflowed) this.mark('Up to the overflow');
    this.overflowed = true;
  }

  /** Keeps the accesses that led up to a stop or an overflow, however many follow. */
  mark(heading: string): void {
    this.marks.push(`${heading}:\n${format(this.entries.slice(-SHOWN_AT_MARK))}`);
  }

  toString(): string {
    return [...this.marks, `Last accesses:\n${format(this.entries)}`].join('\n\n');
  }
}

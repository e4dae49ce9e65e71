import { basename } from 'node:path';
import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm run bench -- [filter...] [--threads 1,2,4] [--against commit] [--json file] [--chromium]
                         [--quick] [--headline] [--list]
       npm run bench -- --report file [--report file...]

  filter     Part of a case's name, then optionally a colon and parts of contenders' names:
             queue   map/int32/90-10:latchless,java   :sharedmap
             A whole name selects nothing else.
  --threads  Thread counts, for the cases that can use any number
  --against  Also run each latchless contender as this commit has it. It is "the release" of the targets
  --chromium Run the payload cases in Chromium, and nothing in Node
  --json     Write the hardware, the versions and every figure to this file
  --quick    Shorter rounds; without a filter, only what most targets need and the linked lists
  --headline Only the main rows, which docs/performance.md gives for each runtime
  --list     Show what would run
  --report   Rewrite the tables and charts in docs from a JSON file. Each further file adds a runtime to the main rows`;

/** A mistake on the command line: shown as one line, without a stack. */
export class UsageError extends Error {}

export interface Options {
  filters: string[];
  threads?: number[];
  against?: string;
  json?: string;
  report?: string[];
  chromium?: boolean;
  quick?: boolean;
  headline?: boolean;
  list?: boolean;
  help?: boolean;
}

const MAX_THREADS = 256;

export function parseOptions(args: string[]): Options {
  const { values, positionals } = split(args);
  if (values.report !== undefined && (positionals.length > 0 || Object.keys(values).length > 1)) {
    throw new UsageError('--report runs nothing, so it takes no filter and no other option');
  }
  if (values.headline && (positionals.length > 0 || values.threads !== undefined || values.chromium)) {
    throw new UsageError('--headline chooses its own rows, so it takes no filter, --threads or --chromium');
  }
  const threads = values.threads === undefined ? undefined : parseThreads(values.threads);
  return { ...values, filters: positionals, threads };
}

/** The command as a report shows it: without the folder of the JSON file, which means nothing on another machine. */
export function commandOf(args: string[]): string {
  const shown = args.map((arg, i) => {
    if (args[i - 1] === '--json') return basename(arg);
    return arg.startsWith('--json=') ? `--json=${basename(arg.slice('--json='.length))}` : arg;
  });
  return ['npm run bench', ...(args.length > 0 ? ['--'] : []), ...shown].join(' ');
}

function split(args: string[]) {
  const text = { type: 'string' } as const;
  const flag = { type: 'boolean' } as const;
  try {
    const options = {
      threads: text,
      against: text,
      json: text,
      report: { ...text, multiple: true } as const,
      chromium: flag,
      quick: flag,
      headline: flag,
      list: flag,
      help: flag,
    };
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message.split(/\.\s/)[0]);
  }
}

function parseThreads(text: string): number[] {
  const counts = text.split(',').map(Number);
  if (!counts.every((count) => Number.isInteger(count) && count >= 1 && count <= MAX_THREADS)) {
    throw new UsageError(`--threads takes whole numbers from 1 to ${MAX_THREADS}, such as 1,2,4, not "${text}"`);
  }
  return [...new Set(counts)].sort((a, b) => a - b);
}

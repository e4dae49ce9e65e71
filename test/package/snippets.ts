import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../support/bundle.ts';

/**
 * The programs in a page of the manual, as files by name. A block is a program by itself, unless its first line names
 * a file other than `main`: then it belongs to the program before it.
 */
export function programsIn(page: string): Record<string, string>[] {
  const programs = [];
  for (const [, language, code] of readFileSync(join(checkout, page), 'utf8').matchAll(/^```(ts|js)\n(.*?)^```/gms)) {
    const name = /^\/\/ ([\w-]+\.c?[jt]s)\b/.exec(code)?.[1] ?? `main.${language}`;
    if (name.startsWith('main.')) programs.push({});
    programs.at(-1)[name] = code;
  }
  return programs;
}

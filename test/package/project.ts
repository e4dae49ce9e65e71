import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { afterAll } from 'vitest';
import { checkout } from '../support/bundle.ts';

const outside = mkdtempSync(join(tmpdir(), 'latchless-'));
afterAll(() => rmSync(outside, { recursive: true, force: true }));

/** Runs a command and gives its output, which is also in the error if it fails. */
export function run(cwd: string, command: string, ...args: string[]): string {
  // On Windows npm is a batch file, which only a shell can run.
  const shell = command === 'npm' && process.platform === 'win32';
  const words = shell ? args.map((arg) => `"${arg}"`) : args;
  try {
    return execFileSync(command, words, { cwd, shell, encoding: 'utf8', stdio: 'pipe', timeout: 280_000 });
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')} failed in ${cwd}:\n${error.stdout}${error.stderr}`);
  }
}

export function writeFiles(folder: string, files: Record<string, string>): string {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export const emptyFolder = () => mkdtempSync(join(outside, 'project-'));

/** The tarball of the present build. It is packed from a copy, so that `prepare` does not rebuild under other tests. */
export function pack(): string {
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
  const folder = writeFiles(emptyFolder(), { 'package.json': JSON.stringify(manifest) });
  // Whole folders are copied, so that npm itself applies the patterns of `files`.
  const roots = new Set<string>(manifest.files.map((pattern) => /[\w.-]+/.exec(pattern)[0]));
  for (const name of [...roots, 'README.md', 'LICENSE'])
    cpSync(join(checkout, name), join(folder, name), { recursive: true });
  return join(folder, run(folder, 'npm', 'pack', '--silent').trim());
}

/** A project outside the checkout with the tarball unpacked in it under each name, and no download. */
export function projectWith(tarball: string, names = ['latchless']): string {
  const folder = writeFiles(emptyFolder(), { 'package.json': '{ "type": "module" }' });
  mkdirSync(join(folder, 'node_modules/@types'), { recursive: true });
  for (const name of names) {
    mkdirSync(join(folder, 'node_modules', name));
    // GNU tar would take a drive's letter for the name of a host.
    run(folder, 'tar', 'xzf', relative(folder, tarball), '--strip-components=1', '-C', `node_modules/${name}`);
  }
  for (const name of ['devalue', 'piscina', 'typescript', '@types/node']) {
    symlinkSync(realpathSync(join(checkout, 'node_modules', name)), join(folder, 'node_modules', name), 'junction');
  }
  return folder;
}

/** Compiles with the project's TypeScript, as the README does. */
export function compile(folder: string, ...args: string[]): void {
  run(folder, process.execPath, 'node_modules/typescript/bin/tsc', '--strict', '--module', 'nodenext', ...args);
}

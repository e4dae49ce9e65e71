/* Builds an earlier commit of the library, for `--against`. */
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { UsageError } from './options.ts';

/** The full hash of the commit that `name` means in `repository`. */
export function resolveCommit(repository: string, name: string): string {
  const args = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`];
  const { status, stdout, error } = spawnSync('git', args, { cwd: repository, encoding: 'utf8' });
  if (error !== undefined) throw new UsageError(`--against needs git: ${error.message}`);
  if (status === 0) return stdout.trim();
  throw new UsageError(`--against takes a commit, and this clone has no "${name}". A shallow clone lacks earlier ones`);
}

/** The folder of the package as `commit` builds it with its own tools. It is built once, and kept in `cache`. */
export function buildCommit(repository: string, commit: string, cache: string): string {
  const built = join(cache, commit);
  if (existsSync(built)) return built;
  const source = mkdtempSync(join(tmpdir(), 'latchless-commit-'));
  function run(cwd: string, command: string, ...args: string[]): void {
    const { status, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8' });
    if (status !== 0) throw new UsageError(`Cannot build ${commit}: ${error?.message ?? stderr.trim()}`);
  }
  try {
    console.error(`Building ${commit.slice(0, 7)}…`);
    run(repository, 'git', 'archive', '--output', join(source, 'source.tar'), commit);
    run(source, 'tar', '-xf', 'source.tar');
    if (!existsSync(join(source, 'scripts/setup.mjs'))) throw new UsageError(`${commit} has no library to build`);
    run(source, process.execPath, 'scripts/setup.mjs');
    // Renamed last, so that an interrupted build is never taken for a whole one.
    const partial = `${built}-${process.pid}`;
    for (const part of ['dist', 'package.json']) cpSync(join(source, part), join(partial, part), { recursive: true });
    copyDependencies(source, partial);
    renameSync(partial, built);
    return built;
  } finally {
    rmSync(source, { recursive: true, force: true });
  }
}

function copyDependencies(from: string, to: string): void {
  const { dependencies = {} } = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) {
    let holder = from;
    while (!existsSync(join(holder, 'node_modules', name)) && holder !== dirname(holder)) holder = dirname(holder);
    const installed = realpathSync(join(holder, 'node_modules', name));
    cpSync(installed, join(to, 'node_modules', name), { recursive: true });
    copyDependencies(installed, join(to, 'node_modules', name));
  }
}

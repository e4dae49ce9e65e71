import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Case, JavaContender, Pass, Session } from './types.ts';

/** The throughput collector, and a heap that need not grow and has no fresh pages. */
function jvmFlags({ entries = 0 }: { entries?: number }): string[] {
  return ['-XX:+UseParallelGC', entries > 1_000_000 ? '-Xms2g' : '-Xms384m', '-XX:+AlwaysPreTouch'];
}

const OLDEST_JDK = 17;

export type Jdk = { version: string; classes: string } | { missing: string };

/** Finds the JDK on the `PATH` and compiles `sources` into `classes`, unless they are up to date. */
export function prepareJdk(sources: string, classes: string, env = process.env): Jdk {
  const probe = spawnSync('javac', ['-version'], { env, encoding: 'utf8' });
  if (probe.status !== 0) return { missing: 'no JDK is installed (javac is not on the PATH)' };
  const version = /\d[\w.]*/.exec(probe.stdout + probe.stderr)?.[0] ?? '0';
  if (Number.parseInt(version, 10) < OLDEST_JDK) return { missing: `JDK ${version} is older than ${OLDEST_JDK}` };
  const output = join(classes, version);
  const files = readdirSync(sources).map((name) => join(sources, name));
  const compiled = statSync(join(output, 'Main.class'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (files.some((file) => statSync(file).mtimeMs > compiled)) {
    mkdirSync(output, { recursive: true });
    const { status, stderr } = spawnSync('javac', ['-d', output, ...files], { env, encoding: 'utf8' });
    if (status !== 0) throw new Error(`javac failed:\n${stderr}`);
  }
  return { version, classes: output };
}

/** An entry's JVM. It reads the length of each pass as a line, and answers with a line of JSON. */
export class JavaSession implements Session {
  readonly #process: ChildProcessWithoutNullStreams;
  readonly #lines: AsyncIterator<string>;
  readonly #exited: Promise<unknown>;
  #errors = '';

  constructor(classes: string, { workload, params }: Case, { java }: JavaContender, threads: number) {
    const settings = { ...(params as object), workload: workload.name, contender: java, threads };
    const args = Object.entries(settings).map(([name, value]) => `${name}=${value}`);
    this.#process = spawn('java', [...jvmFlags(params as object), '-cp', classes, 'Main', ...args]);
    const note = (problem: unknown): void => {
      this.#errors += problem;
    };
    this.#process.on('error', note).stderr.on('data', note);
    this.#process.stdin.on('error', note);
    this.#exited = new Promise((resolve) => this.#process.on('close', resolve));
    this.#lines = createInterface({ input: this.#process.stdout })[Symbol.asyncIterator]();
  }

  async start(): Promise<void> {
    await this.#answer();
  }

  pass(milliseconds: number): Promise<Pass> {
    this.#process.stdin.write(`${milliseconds}\n`);
    return this.#answer();
  }

  async close(): Promise<void> {
    this.#process.kill('SIGKILL');
    await this.#exited;
  }

  async #answer(): Promise<Pass> {
    for (let line = await this.#lines.next(); !line.done; line = await this.#lines.next()) {
      if (line.value.startsWith('{')) return JSON.parse(line.value);
      // The JVM prints its own warnings to standard output.
      this.#errors += `${line.value}\n`;
    }
    await this.#exited;
    throw new Error(this.#errors.trim().split('\n').at(-1) || 'the JVM exited');
  }
}

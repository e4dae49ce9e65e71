import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { probe } from '../coverage/probe.ts';
import { Program } from '../scheduler/program.ts';

export const checkout = fileURLToPath(new URL('../../../..', import.meta.url));

/** A deliberate bug: one replacement in the real source, made as it is bundled. */
export interface Fault {
  /** Relative to the checkout. */
  readonly file: string;
  /** Must occur exactly once. */
  readonly find: string;
  readonly replace: string;
}

/** Where a subject is defined. */
export interface SubjectSource {
  readonly file: string;
  readonly name: string;
  readonly fault?: Fault;
}

/** Names the subject that the module at `url` exports as `name`. */
export function subjectAt(url: URL, name = 'default'): SubjectSource {
  return { file: fileURLToPath(url), name };
}

function inject({ file, find, replace }: Fault): Plugin {
  const target = resolve(checkout, file);
  return {
    name: 'fault',
    setup(bundler) {
      let seen = false;
      bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        if (path !== target) return undefined;
        seen = true;
        const parts = (await readFile(path, 'utf8')).split(find);
        if (parts.length !== 2)
          throw new Error(`The fault's text occurs ${parts.length - 1} times in ${file}: ${find}`);
        return { contents: parts.join(replace), loader: 'ts' };
      });
      bundler.onEnd(({ errors }) =>
        seen || errors.length > 0 ? undefined : { errors: [{ text: `The subject does not import ${file}` }] },
      );
    },
  };
}

/** Bundles `subject`, core's `Memory` and `tuning`, and `entry`, whose imports are relative to the checkout. */
export async function bundleSubject(source: SubjectSource, entry: string, define = {}): Promise<string> {
  const contents = `
    import { ${source.name} as subject } from ${JSON.stringify(source.file)};
    import { Memory, Shield, tuning } from './packages/core/src/index.ts';
    import { forgetShields } from './packages/core/src/testing.ts';
    ${entry}`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: checkout, loader: 'ts' },
    bundle: true,
    write: false,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    logLevel: 'silent',
    define,
    plugins: source.fault ? [inject(source.fault)] : probe ? [probe.plugin(checkout)] : [],
  });
  return outputFiles.map(({ text }) => text).join('');
}

const SCHEDULED_ENTRY = `
  export { subject, Memory, Shield, tuning, forgetShields };
  export { audit, tidy } from './test/support/audit.ts';`;

const programs = new Map<string, Promise<Program>>();

export function programOf(source: SubjectSource): Promise<Program> {
  const key = JSON.stringify(source);
  const program =
    programs.get(key) ??
    bundleSubject(source, SCHEDULED_ENTRY, { 'Date.now': 'performance.now' }).then((code) => new Program(code));
  programs.set(key, program);
  return program;
}

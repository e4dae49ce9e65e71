import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { checkout } from '../checkout.ts';
import { probe } from '../coverage/probe.ts';
import { Program } from '../scheduler/program.ts';
import { replaceOnce } from './anchor.ts';

/** A deliberate bug: one replacement in the real source, made as it is bundled. */
export interface Fault {
  /** Relative to the checkout. */
  readonly file: string;
  /** Must occur exactly once, give or take layout and renaming (anchor.ts). */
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
        return { contents: replaceOnce(await readFile(path, 'utf8'), find, replace, file), loader: 'ts' };
      });
      bundler.onEnd(({ errors }) =>
        seen || errors.length > 0 ? undefined : { errors: [{ text: `The subject does not import ${file}` }] },
      );
    },
  };
}

/** Bundles `subject`, core's `Memory` and `retune`, and `entry`, whose imports are relative to the checkout. */
export async function bundleSubject(
  source: SubjectSource,
  entry: string,
  define = {},
  plugins: Plugin[] = [],
): Promise<string> {
  const contents = `
    import { ${source.name} as subject } from ${JSON.stringify(source.file)};
    import { Memory, Shield } from './packages/core/src/index.ts';
    import { forgetShields, retune } from './packages/core/src/testing.ts';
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
    plugins: source.fault ? [inject(source.fault)] : probe ? [probe.plugin(checkout)] : plugins,
  });
  return outputFiles.map(({ text }) => text).join('');
}

const SCHEDULED_ENTRY = `
  export { subject, Memory, Shield, retune, forgetShields };
  export { audit, tidy } from './test/support/audit.ts';`;

const SCHEDULED_DEFINES = { 'Date.now': 'performance.now' };

/** The bundle for the scheduler, with other text for the files in `sources`. */
export function bundleWith(source: SubjectSource, sources: Readonly<Record<string, string>>): Promise<string> {
  const replace: Plugin = {
    name: 'sources',
    setup: (bundler) =>
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        path in sources ? { contents: sources[path], loader: 'ts' } : undefined,
      ),
  };
  return bundleSubject(source, SCHEDULED_ENTRY, SCHEDULED_DEFINES, [replace]);
}

const programs = new Map<string, Promise<Program>>();

export function programOf(source: SubjectSource): Promise<Program> {
  const key = JSON.stringify(source);
  const program =
    programs.get(key) ?? bundleSubject(source, SCHEDULED_ENTRY, SCHEDULED_DEFINES).then((code) => new Program(code));
  programs.set(key, program);
  return program;
}

import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { defineConfig, type Plugin, type UserWorkspaceConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('./packages', import.meta.url));

/** Loads the checker as one module. Vitest makes each use of an imported name a call, which its inner loops feel. */
const bundledChecker: Plugin = {
  name: 'bundled-checker',
  enforce: 'pre',
  async load(id) {
    if (id !== `${packages}/checker/src/index.ts`) return undefined;
    const { outputFiles } = await build({
      entryPoints: [id],
      outfile: id.replace(/ts$/, 'js'),
      bundle: true,
      write: false,
      sourcemap: 'external',
      format: 'esm',
      platform: 'node',
      external: ['esbuild', 'fast-check', 'piscina', 'vitest'],
      // Only this file asks where it is.
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(`${packages}/checker/src/checkout.ts`)) },
    });
    const [map, code] = outputFiles.map(({ text }) => text);
    return { code, map };
  },
};

/**
 * Has Node itself load each package that a test imports by name, from one bundle, which takes a fifth less time. A
 * package's own tests import it by path, and get its source. After a change to another package, restart a watching run.
 */
function bundledPackages(): Plugin {
  const entryPoints = readdirSync(packages)
    .filter((name) => name !== 'checker' && name !== 'latchless')
    .flatMap((name) => {
      const { exports } = JSON.parse(readFileSync(`${packages}/${name}/package.json`, 'utf8'));
      const files = typeof exports === 'string' ? [exports] : Object.values<string>(exports);
      return files.map((file) => `${packages}/${name}/${file.slice('./'.length)}`);
    });
  let outdir: string;
  return {
    name: 'bundled-packages',
    enforce: 'pre',
    async buildStart() {
      // Under node_modules, where vitest transforms nothing; and apart from other runs, which turbo starts side by side.
      outdir = mkdtempSync(`${packages}/../node_modules/.latchless-`);
      process.once('exit', () => rmSync(outdir, { recursive: true }));
      const format = { format: 'esm', platform: 'node', outExtension: { '.js': '.mjs' } } as const;
      await build({
        ...format,
        entryPoints,
        outdir,
        outbase: packages,
        bundle: true,
        splitting: true,
        keepNames: true,
      });
    },
    resolveId: (id) => (entryPoints.includes(id) ? join(outdir, relative(packages, id).replace(/ts$/, 'mjs')) : null),
  };
}

/** Gives a `ThreadPool` that runs from source the compiled file that its workers load. */
const bundledPoolWorker: Plugin = {
  name: 'bundled-pool-worker',
  enforce: 'pre',
  async load(id) {
    if (id !== `${packages}/latchless/src/pool/entry.ts`) return undefined;
    const outfile = `${packages}/latchless/dist/latchless-worker.js`;
    const entryPoints = [`${packages}/latchless/src/worker.ts`];
    await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node' });
    return `export const workerEntry = () => ${JSON.stringify(pathToFileURL(outfile))};`;
  },
};

const alias = [
  { find: /^latchless$/, replacement: `${packages}/latchless/src/index.ts` },
  { find: /^latchless\/node$/, replacement: `${packages}/latchless/src/node.ts` },
  { find: /^@latchless\/([^/]+)$/, replacement: `${packages}/$1/src/index.ts` },
  { find: /^@latchless\/([^/]+)\/([^/]+)$/, replacement: `${packages}/$1/src/$2.ts` },
];

export default defineConfig(({ mode }) => {
  // Not by `extends`, which reads this file again without the mode.
  const project = (name: string, include: string[], ...plugins: Plugin[]): UserWorkspaceConfig => ({
    plugins: [bundledChecker, bundledPoolWorker, ...plugins],
    resolve: { alias },
    test: {
      name,
      include,
      env: mode === 'soak' ? { LATCHLESS_SOAK: '1' } : {},
      // The deadline of every test that sets none of its own.
      testTimeout: mode === 'soak' ? 7_200_000 : 120_000,
      hookTimeout: 120_000,
    },
  });
  const projects = [
    // Core's tests import it both by path and by name, and must get one copy.
    project('core', ['packages/core/**/*.test.ts']),
    project('main', ['{packages,test,examples,bench}/**/*.test.ts', '!packages/core/**'], bundledPackages()),
  ];
  return { test: { projects, maxWorkers: '100%' } };
});

import { defineConfig, type Rolldown, type UserConfig } from 'tsdown';
import { shakeable } from './scripts/shakeable.ts';

const entry = {
  index: 'packages/latchless/src/index.ts',
  node: 'packages/latchless/src/node.ts',
  // A pool loads this by its file's name, which in a user's bundle must be nobody else's.
  'latchless-worker': 'packages/latchless/src/worker.ts',
};

/** The files that import `node:*`, or one that does. */
const NODE_ONLY = /latchless[\\/]src[\\/]((node|worker|exits|recover-on-exit)\.ts$|pool[\\/])/;

const common: UserConfig = {
  entry,
  platform: 'neutral',
  target: 'es2022',
  checks: { pluginTimings: false },
  deps: { neverBundle: [/^node:/] },
  // Named offsets become literals, which keeps hot functions within the engine's budget for inlining.
  inputOptions: { optimization: { inlineConst: { mode: 'all', pass: 3 } } },
};

/** Both formats have the same types, so that a handle made in one file of a program fits in any other. */
const sameTypes: Rolldown.Plugin = {
  name: 'same-types',
  generateBundle() {
    for (const name of Object.keys(entry)) {
      this.emitFile({ type: 'asset', fileName: `${name}.d.ts`, source: `export * from './${name}.cjs';\n` });
    }
  },
};

export default defineConfig([
  {
    ...common,
    format: 'esm',
    dts: false,
    plugins: [shakeable, sameTypes],
    // The engine treats a name as a constant only if no other module imports it, so all entries share one module.
    outputOptions: { codeSplitting: { groups: [{ name: 'library', test: (id) => !NODE_ONLY.test(id) }] } },
  },
  // For loaders that cannot require an ES module, such as jest's.
  {
    ...common,
    format: 'cjs',
    dts: true,
    define: { 'import.meta.url': "require('node:url').pathToFileURL(__filename).href" },
  },
]);

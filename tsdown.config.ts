import { defineConfig } from 'tsdown';

export default defineConfig({
  entry: { index: 'packages/latchless/src/index.ts', node: 'packages/latchless/src/node.ts' },
  format: 'esm',
  platform: 'neutral',
  target: 'es2022',
  deps: { neverBundle: [/^node:/] },
  dts: true,
  // Named offsets become literals, which keeps hot functions within the engine's budget for inlining.
  inputOptions: { optimization: { inlineConst: { mode: 'all', pass: 3 } } },
});

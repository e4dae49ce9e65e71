import { defineConfig } from 'tsdown';

export default defineConfig({
  entry: { index: 'packages/latchless/src/index.ts', node: 'packages/latchless/src/node.ts' },
  format: 'esm',
  platform: 'neutral',
  target: 'es2022',
  deps: { neverBundle: [/^node:/] },
  dts: true,
});

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('./packages', import.meta.url));

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^latchless$/, replacement: `${packages}/latchless/src/index.ts` },
      { find: /^latchless\/node$/, replacement: `${packages}/latchless/src/node.ts` },
      { find: /^@latchless\/([^/]+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^@latchless\/([^/]+)\/([^/]+)$/, replacement: `${packages}/$1/src/$2.ts` },
    ],
  },
  test: {
    include: ['{packages,test,examples,bench}/**/*.test.ts'],
    env: mode === 'soak' ? { LATCHLESS_SOAK: '1' } : {},
    // The deadline of every test that sets none of its own.
    testTimeout: mode === 'soak' ? 7_200_000 : 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
  },
}));

import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

test.for(
  Object.entries({
    'vehicle-tracker':
      /^monitor: 0 torn points\ndelegating: 0 torn points\npublishing: 0 torn points\nlive view: { x: 2000, y: -2000 }\nsnapshot: { x: 0, y: 0 }\n$/,
    'number-range': /^two atomics: 2 accepted, 5 to 4\none reference: 1 accepted, (5 to 10|0 to 4)\n$/,
    transfer: /^totals seen: 10000; 0 accounts overdrawn\n$/,
    factorizer: /^9000 requests, [1-9]\d* hits, 0 wrong answers\n$/,
    'token-cache': /^at 0 s:( token-1){3}\nat 30 s:( token-1){3}\nat 60 s:( token-2){3}\n2 tokens issued\n$/,
    listeners: /^10000 events: audit heard 10000, metrics heard 10000\nregistered: audit metrics\n$/,
    'counter-and-cache': /^counter: home has 20000, and went backwards 0 times\ncache: 0 reads saw half a reload\n$/,
    configuration: /^(from \/v1 to \/v1000\n){3}$/,
    aba: /^without a stamp: A and B are taken, and B is on top\nwith a stamp: A and B are taken, and C is on top\n$/,
  }),
)('%s keeps its invariant', ([name, output]) => {
  const args = ['scripts/run.mjs', `examples/recipes/${name}/main.ts`];
  expect(
    execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000, env: { ...process.env, NO_COLOR: '1' } }),
  ).toMatch(output);
});

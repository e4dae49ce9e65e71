import { type SpawnSyncReturns, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { beforeAll, expect, onTestFinished, test } from 'vitest';

let demonstration: SpawnSyncReturns<string>;
beforeAll(() => {
  // This also compiles the program, which the second test starts without the runner in between.
  const command = ['scripts/run.mjs', 'examples/server/main.ts'];
  demonstration = spawnSync(process.execPath, command, { encoding: 'utf8', timeout: 100_000 });
});

test('by itself it shows one render for each page, and the limit', () => {
  expect(demonstration).toMatchObject({ status: 0, stderr: '' });
  expect(demonstration.stdout.split('\n').slice(1)).toEqual([
    '10 requests at once for /primes/1: 9 × 200 hit, 1 × 200 miss',
    '10 requests at once for /primes/2: 9 × 200 hit, 1 × 200 miss',
    '30 requests at once for /primes/1: 10 × 200 hit, 20 × 429 Too Many Requests',
    '',
  ]);
});

test('it serves right pages, and limits each client apart', async () => {
  const server = spawn(process.execPath, ['examples/server/dist/main.js', '0']);
  onTestFinished(() => void server.kill());
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec((await once(server.stdout, 'data'))[0]);
  async function request(path, localAddress = '127.0.0.1') {
    const [response] = await once(get(url + path, { localAddress }), 'response');
    return { status: response.statusCode, body: await text(response) };
  }
  const pages = await Promise.all(Array.from({ length: 27 }, (_, i) => request(`/primes/${1 + (i % 3)}`)));
  expect(new Set(pages.map(({ body }) => body)).size).toBe(3);
  expect(pages[0].body).toMatch(/^Primes from 0 to 9999\n2 3 5 7 .* 9973\nThere are 78498 primes/);
  expect([(await request('/primes/0')).status, (await request('/primes/1001')).status]).toEqual([404, 404]);
  expect(JSON.parse((await request('/stats')).body).renders).toBe(3);
  expect((await request('/primes/1')).status).toBe(429);
  // Only Linux has a second loopback address without being asked.
  if (process.platform === 'linux') expect(await request('/primes/1', '127.0.0.2')).toEqual(pages[0]);
});

import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { application, everyRuntime, expectAllPassed } from './programs.ts';

const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

describe.runIf(everyRuntime || executablePath)('Chromium, under a strict content security policy', () => {
  let browser: Browser;
  let script: string;
  beforeAll(async () => {
    script = application('./page-program.ts', 'browser');
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());

  async function open({ isolated = true, prelude = '' } = {}) {
    const server = createServer((request, response) => {
      const isScript = request.url === '/app.js';
      response.writeHead(200, {
        'Content-Type': isScript ? 'text/javascript' : 'text/html',
        'Content-Security-Policy': "default-src 'self'",
        ...(isolated && {
          'Cross-Origin-Opener-Policy': 'same-origin',
          'Cross-Origin-Embedder-Policy': 'require-corp',
        }),
      });
      response.end(isScript ? prelude + script : '<!doctype html><script type="module" src="/app.js"></script>');
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const page = await browser.newPage();
    onTestFinished(async () => {
      await page.close();
      server.close().closeAllConnections();
    });
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    return page;
  }

  test('a page shares every structure with its workers', async () => {
    expectAllPassed(await (await open()).evaluate('run()'));
  });

  test('async waits work without Atomics.waitAsync', async () => {
    const page = await open({ prelude: 'delete Atomics.waitAsync;' });
    expect(await page.evaluate('typeof Atomics.waitAsync')).toBe('undefined');
    expectAllPassed(await page.evaluate('run()'));
  });

  test('without cross-origin isolation the error names both headers', async () => {
    const page = await open({ isolated: false });
    for (const name of ['ConcurrentHashMap', 'AtomicInteger', 'Mutex']) {
      await expect(page.evaluate(`new latchless.${name}()`)).rejects.toThrow(
        /Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp.*ERR_UNSUPPORTED/,
      );
    }
  });

  test("a blocking call on the page's thread names the async form", async () => {
    const page = await open();
    for (const [call, instead] of [
      ['new latchless.BoundedBuffer({ capacity: 1 }).take()', 'takeAsync'],
      ['new latchless.SpscBuffer({ capacity: 1 }).consume().next()', 'consumeAsync'],
      ['new latchless.Semaphore(0).acquire()', 'acquireAsync'],
      ['new latchless.CountDownLatch(1).wait()', 'waitAsync'],
      ['new latchless.Mutex().lock()', 'lockAsync'],
      ['new latchless.ReentrantLock().lock()', 'a Mutex and its lockAsync'],
    ]) {
      await expect(page.evaluate(call)).rejects.toThrow(new RegExp(`${instead}.*ERR_UNSUPPORTED`));
    }
  });
});

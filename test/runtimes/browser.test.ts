import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { application, everyRuntime, expectAllPassed, onPath } from './programs.ts';
import { serveSite } from './site.ts';

const executablePath = onPath('chromium');
const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];

describe.runIf(everyRuntime || executablePath)('Chromium, under a strict content security policy', () => {
  let browser: Browser;
  let script: string;
  beforeAll(async () => {
    script = application('./page-program.ts', 'browser');
    browser = await chromium.launch({ executablePath, args });
  });
  afterAll(() => browser?.close());

  async function open({ isolated = true, prelude = '' } = {}) {
    const { url } = await serveSite(prelude + script, isolated);
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(url);
    return page;
  }

  test('a page shares every structure with its workers', async () => {
    expectAllPassed(await (await open()).evaluate('run()'));
  });

  test('an audio worklet does too, waits without timers, and plays from a buffer', async () => {
    const { scenarios, ...rest } = await (await open()).evaluate('runInWorklet()');
    const waits = ['ERR_UNSUPPORTED', 'ERR_TIMEOUT', 'ERR_TIMEOUT', 42];
    expect(rest).toEqual({ timers: 'undefined', waits, played: true });
    expectAllPassed(scenarios);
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

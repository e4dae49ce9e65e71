/* Runs entries in the workers of a page, which a server on the loopback address isolates. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import type { Browser, JSHandle, Page } from 'playwright-core';
import { UsageError } from '../harness/options.ts';
import type { Case, Entry, Session } from '../harness/types.ts';

export interface Chromium {
  version: string;
  open(definition: Case, entry: Entry): Session;
  close(): Promise<void>;
}

const HEADERS = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

/** `program` is the source of the page's script, and the others are the builds of the library to bundle it with. */
export async function startChromium(program: string, today: string, earlier?: string): Promise<Chromium> {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (executablePath === undefined) throw new UsageError('--chromium needs a program called chromium on the PATH');
  const [{ buildSync }, { chromium }] = await Promise.all([import('esbuild'), import('playwright-core')]);
  const bundle = (latchless: string): string | undefined =>
    buildSync({ entryPoints: [program], alias: { latchless }, bundle: true, format: 'esm', write: false })
      .outputFiles[0]?.text;
  const scripts = new Map([
    ['/today.js', bundle(today)],
    ['/earlier.js', earlier && bundle(earlier)],
  ]);
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  const server = createServer(({ url = '' }, response) => {
    const script = scripts.get(url);
    response.writeHead(200, { 'Content-Type': script ? 'text/javascript' : 'text/html', ...HEADERS });
    response.end(script ?? '<!doctype html>');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    version: browser.version(),
    open: (definition, entry) => pageSession(browser, origin, definition, entry),
    async close() {
      await browser.close();
      server.close().closeAllConnections();
    },
  };
}

/** A page for each entry, so that its shared memory goes when it ends. */
function pageSession(
  browser: Browser,
  origin: string,
  { name }: Case,
  { contender, threads, earlier }: Entry,
): Session {
  let page: Page | undefined;
  let session: JSHandle<Session>;
  return {
    async start() {
      page = await browser.newPage();
      await page.goto(origin);
      const args = JSON.stringify([name, contender.name, threads]);
      session = await page.evaluateHandle(
        `import('/${earlier ? 'earlier' : 'today'}.js').then(({ open }) => open(...${args}))`,
      );
      await session.evaluate((inPage) => inPage.start());
    },
    pass: (milliseconds) => session.evaluate((inPage, length) => inPage.pass(length), milliseconds),
    close: async () => page?.close(),
  };
}

import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** Serves a page with `script` on the loopback address until the test ends. `report` is what the page posts back. */
export async function serveSite(script: string, isolated = true) {
  let reported: (body: string) => void;
  const report = new Promise<string>((resolve) => {
    reported = resolve;
  });
  const server = createServer(async (request, response) => {
    // Whole URLs come from a browser that was given this server as its proxy, to keep it off the network.
    if (!request.url.startsWith('/')) return void response.writeHead(403).end();
    if (request.method === 'POST') reported(await text(request));
    const isScript = request.url === '/app.js';
    response.writeHead(200, {
      'Content-Type': isScript ? 'text/javascript' : 'text/html',
      'Content-Security-Policy': "default-src 'self'",
      ...(isolated && {
        'Cross-Origin-Opener-Policy': 'same-origin',
        'Cross-Origin-Embedder-Policy': 'require-corp',
      }),
    });
    response.end(isScript ? script : '<!doctype html><script type="module" src="/app.js"></script>');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { url: `http://127.0.0.1:${port}/`, port, report };
}

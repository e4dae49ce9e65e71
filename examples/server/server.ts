import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { availableParallelism } from 'node:os';
import { AtomicInteger, ConcurrentCache, codecs, share } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { Piscina } from 'piscina';

/** Each client may make this many requests in a window. */
export const REQUESTS = 30;
const WINDOW_SECONDS = 60;
const LARGEST_PAGE = 1000;

const createState = () => ({
  /** Whole responses by path, and the pieces that the workers make them from. */
  texts: new ConcurrentCache({ key: codecs.string, value: codecs.string, maxBytes: 16 << 20, ttl: 300_000 }),
  renders: new AtomicInteger(0),
});
export type State = ReturnType<typeof createState>;

type Answer = [status: number, body: string, headers?: Record<string, string>];

/** Listens on the loopback address. Port 0 picks a free one. */
export async function serve(port: number): Promise<{ url: string; close(): Promise<void> }> {
  const state = createState();
  const clients = new ConcurrentCache({ key: codecs.string, value: codecs.int32, maxEntries: 100_000 });
  // If a worker dies while it loads a piece, another takes over at once.
  const stopWatching = recoverOnExit(state);
  const pool = new Piscina({
    filename: new URL('./worker.js', import.meta.url).href,
    workerData: share(state),
    minThreads: 0,
    maxThreads: Math.max(2, availableParallelism()),
    idleTimeout: 60_000,
  });

  async function answer({ url = '', socket }: IncomingMessage): Promise<Answer> {
    // The first request starts the client's window, and later ones leave its end where it is.
    if (clients.increment(socket.remoteAddress ?? '', 1, { ttl: WINDOW_SECONDS * 1000 }) > REQUESTS) {
      return [429, 'Too many requests\n', { 'retry-after': String(WINDOW_SECONDS) }];
    }
    if (url === '/stats') return [200, `${JSON.stringify({ ...state.texts.stats(), renders: state.renders.get() })}\n`];
    const page = Number(/^\/primes\/([1-9]\d*)$/.exec(url)?.[1]);
    if (!(page <= LARGEST_PAGE)) return [404, `Try /primes/1 to /primes/${LARGEST_PAGE}, or /stats\n`];
    let how = 'hit';
    // However many requests miss together, one of them renders.
    const body = await state.texts.getOrLoadAsync(url, (): Promise<string> => {
      how = 'miss';
      return pool.run(page);
    });
    return [200, body, { 'x-cache': how }];
  }

  const server = createServer(async (request, response) => {
    const [status, body, headers] = await answer(request).catch((error): Answer => {
      console.error(error);
      return [500, 'The page could not be rendered\n'];
    });
    response.writeHead(status, { 'content-type': 'text/plain', ...headers }).end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      await Promise.all([once(server.close(), 'close'), pool.destroy()]);
      stopWatching();
    },
  };
}

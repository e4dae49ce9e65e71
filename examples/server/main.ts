// An HTTP server that renders in a worker pool, with a response cache and a rate limit for each client.
//   npm run example -- examples/server/main.ts          sends itself a few requests, and ends
//   npm run example -- examples/server/main.ts 8080     listens on that port until it is interrupted
// The use of latchless is in server.ts and worker.ts.
import { REQUESTS, serve } from './server.ts';

async function tryOut(url: string): Promise<void> {
  async function send(count: number, path: string): Promise<void> {
    const outcomes = new Map<string, number>();
    const requests = Array.from({ length: count }, async () => {
      const response = await fetch(url + path);
      await response.text();
      const outcome = `${response.status} ${response.headers.get('x-cache') ?? response.statusText}`;
      outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
    });
    await Promise.all(requests);
    const counts = [...outcomes].sort().map(([outcome, times]) => `${times} × ${outcome}`);
    console.log(`${count} requests at once for ${path}: ${counts.join(', ')}`);
  }
  await send(10, '/primes/1');
  await send(10, '/primes/2');
  await send(REQUESTS, '/primes/1');
}

const [port] = process.argv.slice(2);
try {
  if (port !== undefined && !/^\d+$/.test(port)) throw new Error(`The port must be a number, not "${port}"`);
  const server = await serve(Number(port ?? 0));
  console.log(`Listening on ${server.url}/primes/1`);
  if (port === undefined) await tryOut(server.url).finally(server.close);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}

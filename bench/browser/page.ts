/* The script of the page, which holds the entries' sessions, and of its workers. */
import { type Lap, perform, type Request } from '../harness/perform.ts';
import { type Thread, ThreadSession } from '../harness/thread-session.ts';
import type { Case, Contender, Session } from '../harness/types.ts';
import { browserCases } from './cases.ts';

interface Port<In, Out> {
  onmessage(event: { data: In }): void;
  postMessage(message: Out, transfer?: unknown[]): void;
}

type Answer = { lap: Lap } | { error: unknown };

declare const self: Port<Request, Answer> & { document?: unknown };
declare const Worker: new (url: string, options: object) => Port<Answer, Request> & { terminate(): void };

function webThread(): Thread {
  const worker = new Worker(import.meta.url, { type: 'module' });
  return {
    run: (request, transfer) =>
      new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => ('error' in data ? reject(data.error) : resolve(data.lap));
        worker.postMessage(request, transfer);
      }),
    destroy: async () => worker.terminate(),
  };
}

export function open(caseName: string, contenderName: string, threads: number): Session {
  const definition = browserCases.find(({ name }) => name === caseName) as Case;
  const contender = definition.contenders.find(({ name }) => name === contenderName) as Contender<unknown, unknown>;
  return new ThreadSession(webThread, definition, contender, threads);
}

if (self.document === undefined) {
  const answer = perform(browserCases, { clock: () => (performance.timeOrigin + performance.now()) / 1000 });
  self.onmessage = ({ data }) =>
    answer(data).then(
      (lap) => self.postMessage({ lap: lap as Lap }),
      (error) => self.postMessage({ error }),
    );
}

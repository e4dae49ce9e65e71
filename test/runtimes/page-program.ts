// The script of the page and of its workers.
import * as latchless from 'latchless';
import { runScenarios, serve } from './scenarios.ts';

if (typeof document === 'undefined') {
  self.onmessage = ({ data }) => self.postMessage(serve(data));
} else {
  const run = () => {
    const workers = [0, 1].map(() => new Worker('/app.js', { type: 'module' }));
    return runScenarios(
      (id, message) =>
        new Promise((resolve) => {
          workers[id].onmessage = ({ data }) => resolve(data);
          workers[id].postMessage(message);
        }),
    );
  };
  Object.assign(globalThis, { latchless, run });
}

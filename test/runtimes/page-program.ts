// The script of the page, of its workers and of its audio worklet.
import * as latchless from 'latchless';
import { runScenarios, serve } from './scenarios.ts';

const FRAMES = 1024;

/** Sends a message to a worker or a port, and gives the answer. */
const ask = (target, message) =>
  new Promise((resolve) => {
    target.onmessage = ({ data }) => resolve(data);
    target.postMessage(message);
  });

const startWorkers = () => [0, 1].map(() => new Worker('/app.js', { type: 'module' }));

function run() {
  const workers = startWorkers();
  return runScenarios((id, message) => ask(workers[id], message));
}

/** The worklet leads the scenarios, through a channel to each worker, and then plays what the page has buffered. */
async function runInWorklet() {
  const context = new OfflineAudioContext(1, FRAMES, 48_000);
  await context.audioWorklet.addModule('/app.js');
  const samples = Float32Array.from({ length: FRAMES }, (_, i) => Math.sin(i));
  const buffer = new latchless.SpscBuffer({ capacity: FRAMES, value: latchless.codecs.float32 });
  buffer.offerAll(samples);
  const node = new AudioWorkletNode(context, 'player', { processorOptions: buffer.handle });
  node.connect(context.destination);
  const ports = startWorkers().map((worker) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = async ({ data }) => port1.postMessage(await ask(worker, data));
    return port2;
  });
  const results = await new Promise((resolve) => {
    node.port.onmessage = ({ data }) => resolve(data);
    node.port.postMessage(null, ports);
  });
  const played = (await context.startRendering()).getChannelData(0);
  return { ...results, played: played.every((sample, i) => sample === samples[i]) };
}

/** What waits do on a thread that has no timers and may not block. */
async function waitWithoutTimers() {
  const buffer = new latchless.BoundedBuffer({ capacity: 1 });
  const outcome = async (call) => call();
  const outcomes = [
    await outcome(() => buffer.take()).catch(latchless.errorCode),
    await outcome(() => buffer.take({ timeout: 0 })).catch(latchless.errorCode),
    await buffer.takeAsync({ timeout: 10 }).catch(latchless.errorCode),
  ];
  const taking = buffer.takeAsync();
  buffer.offer(42);
  return [...outcomes, await taking];
}

if (typeof registerProcessor === 'function') {
  class Player extends AudioWorkletProcessor {
    constructor({ processorOptions }) {
      super();
      this.samples = latchless.SpscBuffer.attach(processorOptions);
      this.port.onmessage = async ({ ports }) =>
        this.port.postMessage({
          timers: typeof setTimeout,
          waits: await waitWithoutTimers().catch(String),
          scenarios: await runScenarios((id, message) => ask(ports[id], message)),
        });
    }

    process(_, [[output]]) {
      return this.samples.drainInto(output) > 0;
    }
  }
  registerProcessor('player', Player);
} else if (typeof document === 'undefined') {
  self.onmessage = async ({ data }) => self.postMessage(await serve(data));
} else {
  Object.assign(globalThis, { latchless, run, runInWorklet });
  if (location.search === '?report') {
    void run().then((results) => fetch('/', { method: 'POST', body: JSON.stringify(results) }));
  }
}

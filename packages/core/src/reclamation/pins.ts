/* The pins that this thread holds (pin.ts), and when it lets go of them. */

interface Pin {
  readonly shield: object | undefined;
  release(): void;
}

/** Each keeps a buffer from the collector, even inside a synchronous loop. */
const MOST_PINS = 8;

let pins: Pin[] = [];
let releaseQueued = false;

/** Releases every pin but the one whose shield is `busy` with a call. True if there were any. */
export function releasePins(busy?: object): boolean {
  if (pins.length === 0) return false;
  const idle = pins.filter((pin) => pin.shield !== busy);
  pins = pins.filter((pin) => pin.shield === busy);
  for (const pin of idle) pin.release();
  return idle.length > 0;
}

export function releaseSoon(pin: Pin): void {
  // One that its owner ended early is still listed, and must not be released now that it is in use again.
  if (pins.includes(pin)) return;
  if (pins.length >= MOST_PINS) releasePins();
  pins.push(pin);
  if (releaseQueued) return;
  releaseQueued = true;
  void Promise.resolve().then(() => {
    releaseQueued = false;
    releasePins();
  });
}

/** Forgets what this thread holds, as its death would. For tests, which start one thread's modules over. */
export function forgetShields(): void {
  pins = [];
}

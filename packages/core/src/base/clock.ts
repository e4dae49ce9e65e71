/* The library's clocks, in milliseconds. The global `performance` may be missing, as in an audio worklet, or a fake. */
import { builtin } from './builtin.ts';

interface Clock {
  now(): number;
  readonly timeOrigin?: number;
  /** The fake timers of jest, vitest and sinon leave this on whatever they replace. */
  readonly clock?: unknown;
}

/** `Date`, with the marks that fakes leave on it. */
interface Calendar {
  now(): number;
  readonly clock?: { readonly performance?: Clock };
  /** Left by the `mock.timers` of `node:test`. */
  readonly isMock?: boolean;
}

/** The first millisecond of 1971. */
const AFTER_1970 = 31_536_000_000;

let real: Clock | undefined;
/** The clock of Node's modules, or `null` where there is none. */
let native: Clock | null | undefined;
let origin: number | undefined;
let hasOneOrigin: boolean | undefined;
/** The fake clock last seen, and the process time at which it is taken to have started. */
let fake: Clock | undefined;
let fakeOrigin = 0;
/** What a fake `Date` said last. */
let fakeDate = 0;

/**
 * For timing this thread's waits: only differences mean anything. Fake timers do not stop it, except in a browser that
 * had them before its first call.
 */
export function now(): number {
  real ??= nativeClock() ?? globalThis.performance ?? Date;
  return real.now();
}

/**
 * For times that are stored in shared memory: all threads agree on it. It counts from 1970, and in Node never goes back.
 * Elsewhere it is the wall clock. Under fake timers it stands still and moves as they do, in their thread only, so that
 * users can test what expires. A wait for such a time must therefore have a limit of its own, on {@link now}.
 */
export function processTime(): number {
  const given: Clock | undefined = globalThis.performance;
  if (given?.clock !== undefined) return timeByFakePerformance(given);
  const calendar: Calendar = Date;
  return calendar.clock === undefined && calendar.isMock !== true ? realProcessTime() : timeByFakeDate(calendar);
}

function timeByFakePerformance(clock: Clock): number {
  if (clock !== fake) fakeOrigin = Math.ceil(steadyTime());
  fake = clock;
  return fakeOrigin + clock.now();
}

/** A fake `Date` can start anywhere and be set back, so only its steps forward count. */
function timeByFakeDate(calendar: Calendar): number {
  const date = calendar.now();
  if (calendar !== fake) {
    // It may have moved already. Sinon's knows how far, and that of `node:test` starts at 0 unless it is given a date.
    const moved = calendar.clock?.performance?.now() ?? (date < AFTER_1970 ? Math.max(date, 0) : 0);
    fakeOrigin = Math.ceil(steadyTime()) + moved - date;
    fake = calendar;
  } else if (date < fakeDate) {
    fakeOrigin += fakeDate - date;
  }
  fakeDate = date;
  return fakeOrigin + date;
}

/**
 * Only Node counts from one origin in all threads. Elsewhere each thread reads the wall clock as it starts, and has its
 * own `hrtime` too, so threads would disagree once that clock was set or the machine had slept.
 */
function realProcessTime(): number {
  hasOneOrigin ??= !('Bun' in globalThis || 'Deno' in globalThis);
  return hasOneOrigin ? steadyTime() : Date.now();
}

/** The time by this thread's origin, which a fake `Date` does not move where Node's modules exist. */
function steadyTime(): number {
  const clock = nativeClock();
  if (clock === null) return Date.now();
  origin ??= clock.timeOrigin as number;
  return origin + clock.now();
}

function nativeClock(): Clock | null {
  if (native === undefined) native = builtin('node:perf_hooks')?.performance ?? null;
  return native;
}

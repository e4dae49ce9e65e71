import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type { Shield } from '@latchless/core';
import type { Tuning } from '@latchless/core/testing';
import { type Thresholds, type TuningOverrides, thresholds } from '../../../../test/support/thresholds.ts';
import type { Subject } from '../subject.ts';
import { type Access, BEGIN_SPECULATION, END_SPECULATION } from './accesses.ts';
import { directAtomics, type Host, instrument } from './instrument.ts';

/** What a subject's bundle exports. */
export interface Modules {
  readonly subject: Subject;
  readonly Memory: { readonly prototype: object };
  readonly retune: (settings: Partial<Tuning>) => void;
  readonly Shield: { readonly prototype: Shield };
  readonly forgetShields: () => void;
  readonly tidy: () => void;
  readonly audit: (buffer: SharedArrayBuffer) => void;
}

export interface ProgramHost extends Host {
  /** Comes before the `exit` of a shield in `buffer`, and throws if the running thread's stack is full. */
  beforeExit(buffer: SharedArrayBuffer): void;
}

/** Two increments short of the wrap. */
const COUNTER_START = 2 ** 31 - 2;

/** A microtask would run long after its thread's run, and so none ever does. */
const NO_MICROTASKS = class<T> extends Promise<T> {
  // biome-ignore lint/suspicious/noThenProperty: it is a promise.
  override then(): Promise<never> {
    return new Promise(() => {});
  }
};

const require = createRequire(import.meta.url);

/** The settings under which rare paths run all the time. */
export function eagerTuning(subject: Subject, overrides?: TuningOverrides): Thresholds {
  return thresholds({ eager: true, counterStart: COUNTER_START, ...subject.tuning, ...overrides });
}

/** `base` with some properties replaced. Writes stay in the overlay. */
function overlay(base: object, own: object): object {
  return new Proxy(own, {
    get: (_, name) => Reflect.get(name in own ? own : base, name),
    has: (_, name) => name in own || name in base,
  });
}

/** The call of `exit` in a `finally` can overflow even where `exit` would make no access. */
function overflowAtExit({ Shield: { prototype } }: Modules, program: Program): void {
  const { exit } = prototype;
  prototype.exit = function () {
    program.host?.beforeExit(this.memory.buffer);
    exit.call(this);
  };
}

/** Tells the host which reads are speculative, and whether they were confirmed. */
function watchSpeculation({ Shield: { prototype } }: Modules, program: Program): void {
  const { speculate, confirm } = prototype;
  const tell = (shield: Shield, name: string, notice: Access, index: number, confirmed?: boolean): void => {
    const space = program.host?.spaceOf(shield.memory.buffer);
    if (space) program.host?.access(name, notice, space, shield.record + index, confirmed);
  };
  prototype.speculate = function (index) {
    speculate.call(this, index);
    tell(this, 'speculates', BEGIN_SPECULATION, index);
  };
  prototype.confirm = function (index, block) {
    const confirmed = confirm.call(this, index, block);
    tell(this, 'confirmed', END_SPECULATION, index, confirmed);
    return confirmed;
  };
}

/** A subject's bundle. Like a real thread, each scheduled one has its own copy of every module. */
export class Program {
  host: ProgramHost | undefined;
  private readonly code: string;
  private readonly loaders: (() => Modules)[] = [];
  private readonly loaded: Modules[] = [];
  private readonly tuned: WeakMap<Modules, object> = new WeakMap();

  constructor(commonJs: string) {
    this.code = commonJs;
  }

  /** A copy that runs on real memory and real time. */
  unscheduled(): Modules {
    return this.compile({})();
  }

  modulesOf(thread: number): Modules {
    const cached = this.loaded[thread];
    if (cached && !cached.subject.stateful) return cached;
    const load = this.loaders[thread] ?? this.loaderFor(thread);
    const modules = load();
    instrument(modules.Memory.prototype, this);
    overflowAtExit(modules, this);
    watchSpeculation(modules, this);
    modules.retune({ random: () => this.host?.random() ?? 0 });
    this.loaders[thread] = load;
    this.loaded[thread] = modules;
    return modules;
  }

  /** Gives one thread's modules these thresholds, unless they have them already. */
  tune(modules: Modules, settings: object): void {
    if (this.tuned.get(modules) === settings) return;
    modules.retune(settings);
    this.tuned.set(modules, settings);
  }

  private loaderFor(thread: number): () => Modules {
    const workerThreads = { ...require('node:worker_threads'), threadId: thread + 1, isMainThread: false };
    const performance = { now: () => this.host?.now() ?? 0, timeOrigin: 0 };
    const replaced: Record<string, object> = { worker_threads: workerThreads, perf_hooks: { performance } };
    const builtin = (id: string): unknown => replaced[id.replace(/^node:/, '')] ?? require(id);
    const globals = {
      performance,
      process: overlay(process, { getBuiltinModule: builtin }),
      require: builtin,
      Atomics: directAtomics(this),
      Promise: NO_MICROTASKS,
      queueMicrotask: () => {},
    };
    const load = this.compile(globals);
    return () => {
      const modules = load();
      if (modules.subject.anonymous) workerThreads.threadId = -1;
      return modules;
    };
  }

  private compile(globals: object): () => Modules {
    const scope = { require, ...globals };
    const body = compileFunction(this.code, ['module', 'globalThis', ...Object.keys(scope)], { filename: 'subject' });
    return () => {
      const module = { exports: {} };
      body(module, overlay(globalThis, { ...globals }), ...Object.values(scope));
      // A copy, because the bundle's own exports are getters.
      return { ...(module.exports as Modules) };
    };
  }
}

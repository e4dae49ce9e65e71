import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { emptyFolder, writeFiles } from '../package/project.ts';
import { application, everyRuntime, expectAllPassed, RUNTIMES } from './programs.ts';

const cwd = writeFiles(emptyFolder(), {
  'threads.mjs': application('./threads-program.ts', 'node'),
  'exits.mjs': application('./exits-program.ts', 'node'),
  'listeners.mjs': application('./listeners-program.ts', 'node'),
  'web-workers.mjs': application('./web-workers-program.ts', 'node'),
  'mock-timers.mjs': application('./mock-timers-program.ts', 'node'),
  'clock-step.mjs': application('./clock-step-program.ts', 'node'),
});

describe.for(RUNTIMES)('$name', ({ name, command, args }) => {
  const run = (program) => JSON.parse(execFileSync(command, [...args, program], { cwd, timeout: 100_000 }));
  const testIfInstalled = test.runIf(everyRuntime || existsSync(command));

  testIfInstalled('every structure is shared between threads', () => expectAllPassed(run('threads.mjs')));

  testIfInstalled('a lock is recovered only from a thread that has stopped, or recovery is refused', () => {
    const recovered = { ownerDied: true, stillRunning: false };
    expect(run('exits.mjs')).toEqual(name === 'Deno' ? 'ERR_UNSUPPORTED' : [recovered, recovered]);
  });

  testIfInstalled('entries and leases follow the mock timers of node:test', () => {
    const around = [true, false].map((lasts) => ({ cached: lasts, leased: lasts }));
    expect(run('mock-timers.mjs')).toEqual({ earlier: [true, false], fromZero: around, fromDate: around });
  });

  testIfInstalled('threads agree on the time after the wall clock is set', () => {
    const present = name.startsWith('Node') ? ['before', 'after', 'worker'] : ['after', 'worker'];
    expect(run('clock-step.mjs')).toEqual({ worker: present, main: present });
  });

  if (name === 'Bun') {
    testIfInstalled('a lock is recovered from a global Worker', () => {
      expect(run('web-workers.mjs')).toEqual(Array(3).fill({ ownerDied: true, stillRunning: false }));
    });
  }

  if (name !== 'Deno') {
    testIfInstalled("recovery does not depend on a worker's listeners", () => {
      expect(run('listeners.mjs')).toEqual({
        removed: true,
        removedThenExits: true,
        removedThenThrows: true,
        listenerThrows: true,
        toldAfterListener: false,
        exitIsFaked: true,
        freeForFirstListener: true,
        heldWhileRunning: true,
      });
    });
  }
});

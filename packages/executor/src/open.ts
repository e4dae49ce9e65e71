/* The options of an executor, and what travels in its handle. */
import { type Attachment, checkInteger, checkOptions, createGrowable, openHandle } from '@latchless/core';
import { checkLeaseTime } from '@latchless/core/internals';
import { Messages } from './messages.ts';
import { Board } from './protocol/board.ts';

const KIND = 'Executor';

/** The options of an {@link Executor}. */
export interface ExecutorOptions {
  /** How often a task may end with its thread's death, or its `leaseTime`: 1 to `Infinity`, by default 3. */
  maxAttempts?: number | undefined;
  /** The milliseconds after its start at which a task counts as lost, and runs again. By default there is no limit. */
  leaseTime?: number | undefined;
  /** The most shared memory for waiting inputs and results: 4 KiB to 4 GiB, by default 1 GiB. It is taken as needed. */
  maxBytes?: number | undefined;
}

export interface Rules {
  readonly maxAttempts: number;
  readonly leaseTime: number;
}

/** One instance's way into an executor. `attach` passes this to the constructor in place of the options. */
export class Opened {
  readonly attachment: Attachment<Rules>;
  readonly rules: Rules;
  readonly board: Board;
  readonly messages: Messages;

  constructor(attachment: Attachment<Rules>) {
    this.attachment = attachment;
    this.rules = attachment.handle.details;
    this.board = new Board(attachment.memory);
    this.messages = new Messages(attachment.memory);
  }
}

export function create(options: ExecutorOptions | undefined): Opened {
  const known = ['maxAttempts', 'leaseTime', 'maxBytes'];
  const { maxAttempts = 3, leaseTime = Infinity, maxBytes } = checkOptions(KIND, options, known);
  if (maxAttempts !== Infinity) checkInteger('maxAttempts', maxAttempts, 1, Number.MAX_SAFE_INTEGER);
  checkLeaseTime('leaseTime', leaseTime);
  const opened = new Opened(createGrowable(KIND, maxBytes, { maxAttempts, leaseTime }));
  opened.board.initialize();
  return opened;
}

export function open(handle: unknown): Opened {
  return new Opened(openHandle<Rules>(KIND, handle));
}

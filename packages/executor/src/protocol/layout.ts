/* The shared words of an executor, and what each hazard protects. The overview is in board.ts. */
import { BODY, LINE, MARK, ROOT } from '@latchless/core';

/** The newest lane. These two are read by every call and seldom written. */
export const LANES = ROOT;
export const CLOSED = ROOT + 1;

/** The event count that servers with nothing to do sleep on. */
export const WORK = ROOT + LINE;
/** Set while some server looks for work without sleeping, so that a new job need wake nobody. */
export const SPINNING = WORK + 1;

/** A hint: one bit for each serving thread that would take a fork. */
export const IDLE = ROOT + 2 * LINE;
/** The event count that threads in `join` sleep on. */
export const JOINERS = IDLE + 1;
/** Numbers the serving threads, in steps of two. */
export const TICKETS = IDLE + 2;
/** A hint: the threads that serve, or will. */
export const SERVERS = IDLE + 3;

/** The event counts that submitters sleep on. Threads that share one only wake each other for nothing. */
export const BELLS = ROOT + 3 * LINE;
export const BELL_COUNT = 8;

/** In a job, the next job. In a lane, the first. */
export const NEXT = BODY;

/** A lane. From KIND to PARENT_LANE its words never change. */
export const NEXT_LANE = BODY + 1;
export const KIND = BODY + 2;
export const OWNER = BODY + 3;
/** The only thread that may take its jobs, or 0 for any. */
export const TARGET = BODY + 4;
/** The ticket of the serving thread whose tasks submitted its jobs, or 0. */
export const SITE = BODY + 5;
/** The position of the event count that its owner sleeps on. */
export const BELL = BODY + 6;
/** In a lane of forks: the job whose task made them, and that job's lane. */
export const PARENT = BODY + 7;
export const PARENT_LANE = BODY + 8;
/** Takers write this, and the owner the two counts, so they lie a cache line apart. */
export const CURSOR = BODY + 9;
export const ACCEPTED = CURSOR + LINE;
export const SETTLED = ACCEPTED + 1;
export const LANE_WORDS = SETTLED + 1 - BODY;

/** The kinds of lane. A job of an ISOLATED one must be the only job of its thread. */
export const ORDINARY = 0;
export const ISOLATED = 1;
export const FORKS = 2;

/** A job. STATE and PROGRESS are described in job.ts. */
export const STATE = BODY + 1;
export const PROGRESS = BODY + 2;
/** Of a job that is CANCELLED: since when, as the low 32 bits of the time in milliseconds. */
export const CANCELLED_AT = BODY + 3;
export const JOB_WORDS = 4;

/** On NEXT or NEXT_LANE: the block is being unlinked, so this link never changes again (Harris's mark). */
export const REMOVED = MARK;

/** A walk alternates between its hazard and the one after. */
export const LANE_HAZARD = 1;
export const JOB_HAZARD = 3;

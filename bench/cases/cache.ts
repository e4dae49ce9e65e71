/* ConcurrentCache. */
import type { Target } from '../harness/targets.ts';
import type { Case } from '../harness/types.ts';

export const cases: Case[] = [];

export const targets: Target[] = [];

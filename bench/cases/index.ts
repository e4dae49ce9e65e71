import type { Case } from '../harness/types.ts';
import { counterCases } from './counters.ts';
import { listCases } from './lists.ts';
import { mapCases } from './maps.ts';
import { queueCases } from './queues.ts';

export const cases: Case[] = [...mapCases, ...queueCases, ...listCases, ...counterCases];

import { subjectAt } from '@latchless/checker';

export const subject = subjectAt(new URL('./list.subject.ts', import.meta.url));

/** '+1 -2 ?3 *' adds 1, deletes 2, looks for 3 and iterates. */
const callsIn = (text) =>
  text
    .split(' ')
    .filter(Boolean)
    .map(([sign, key]) => (sign === '*' ? ['all'] : [{ '+': 'add', '-': 'delete', '?': 'has' }[sign], Number(key)]));

export const scenarioOf = (kind, [setup, ...threads]) => ({
  options: { kind },
  setup: callsIn(setup),
  threads: threads.map(callsIn),
  final: [['all']],
});

/** As in a call whose leaps have all failed. */
export const withoutLeaps = (scenario) => ({ ...scenario, tuning: { longestLeap: 0 } });

/** A walk of several leaps. The last call of the set-up leaves no hazard on a member, which would delay freeing it. */
export const leapsBeside = (kind, writes) => scenarioOf(kind, ['+6 +5 +4 +3 +2 +1 +0 -0', '?6', writes]);

/** The set-up, then each thread. */
export const races = {
  'two adds of one key': ['', '+1', '+1'],
  'two adds in one gap': ['+1', '+2', '+3'],
  'two deletes of one key': ['+1', '-1', '-1'],
  'deletes of neighbours': ['+1 +2 +3', '-1', '-2'],
  'an add behind a node that is being deleted': ['+1', '+2', '-1'],
  'an add before a node that is being deleted': ['+2', '+1', '-2'],
  'a walk over nodes that are freed': ['+1 +2 +3', '?3', '-1 -2'],
  'a walk over a node that is reused': ['+1 +3', '?3', '-1 +4'],
  'a leap to a node that is being deleted': ['+1 +2 +3', '+4', '-3'],
  'a key that leaves and comes back': ['+1', '?1 ?1', '-1 +1'],
  'iteration during writes': ['+1 +2 +3', '*', '-2 -1'],
};

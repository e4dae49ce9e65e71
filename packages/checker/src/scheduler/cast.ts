import type { Scenario, StopRules } from '../subject.ts';

/** All that may go wrong in a check's runs. */
export interface Rules extends StopRules {
  /** The threads whose stacks may overflow. */
  readonly throwIn?: readonly number[];
}

/** The threads of a scenario's runs, by index: its own, the main one, that of `afterStop`, and those that recover. */
export interface Cast {
  readonly main: number;
  /** It recovers the first thread to stop, and the one after it the second. */
  readonly firstRecoverer: number;
  readonly size: number;
  readonly stoppable: readonly number[];
  readonly deaths: number;
  /** Whether runs must end with nothing in hand, so that each thread ends as its next microtask would. */
  readonly recovered: boolean;
}

export function castOf(scenario: Scenario, { stop, deaths = 1, recover = false, throwIn }: Rules): Cast {
  const main = scenario.threads.length;
  const firstRecoverer = main + (scenario.afterStop ? 2 : 1);
  const listed = stop ?? [...scenario.threads.keys()];
  return {
    main,
    firstRecoverer,
    size: firstRecoverer + (recover ? deaths : 0),
    stoppable: recover ? [...listed, firstRecoverer] : listed,
    deaths,
    recovered: recover || (throwIn !== undefined && listed.length === 0),
  };
}

export {
  checkSchedules,
  checkStops,
  checkThrows,
  type ExhaustiveOptions,
  type ThrowOptions,
} from './harness/exhaustive.ts';
export { expectCaught } from './harness/faults.ts';
export { checkPool, type PoolOptions } from './harness/pool.ts';
export { checkRandom, type RandomOptions, type ScenarioShape, scenariosOf } from './harness/random.ts';
export { type Fault, type SubjectSource, subjectAt } from './harness/source.ts';
export type { Counts } from './harness/tally.ts';
export { checkHistory, type Verdict } from './linearizability/check.ts';
export type { Call, History, Invocation } from './linearizability/history.ts';
export type { Model, Outcome } from './linearizability/model.ts';
export { formatDeadEnd, formatHistory } from './linearizability/report.ts';
export type { Block, Ending, Scenario, StopRules, Subject, ThreadContext } from './subject.ts';
export { Violation, type ViolationKind } from './violation.ts';

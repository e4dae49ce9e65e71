import type { JavaContender } from '../harness/types.ts';

/** The contender that the workload's class in `java/` knows by this name. */
export function java(name: string): JavaContender {
  return { name: `java-${name}`, java: name };
}

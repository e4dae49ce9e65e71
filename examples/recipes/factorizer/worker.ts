import { AtomicReference, LongAdder } from 'latchless';

export interface Last {
  number: number;
  factors: number[];
}

interface Task {
  numbers: number[];
  last: AtomicReference<Last>['handle'];
  hits: LongAdder['handle'];
  requests: LongAdder['handle'];
}

function factorize(number: number): number[] {
  for (let factor = 2; factor * factor <= number; factor++) {
    if (number % factor === 0) return [factor, ...factorize(number / factor)];
  }
  return [number];
}

export function serve(task: Task): number[][] {
  const last = AtomicReference.attach(task.last);
  const [hits, requests] = [LongAdder.attach(task.hits), LongAdder.attach(task.requests)];
  return task.numbers.map((number) => {
    requests.increment();
    // One read gives a number and its own factors, whatever other threads store meanwhile.
    const cached = last.get();
    if (cached.number === number) {
      hits.increment();
      return cached.factors;
    }
    const factors = factorize(number);
    last.set({ number, factors });
    return factors;
  });
}

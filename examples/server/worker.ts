import { attach, type Shared } from 'latchless';
import { workerData } from 'piscina';
import type { State } from './server.ts';

const { texts, renders } = attach(workerData as Shared<State>);
const PAGE_WIDTH = 10_000;

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

const primesIn = (from: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => from + i).filter(isPrime);

export default function render(page: number): string {
  renders.incrementAndGet();
  // Every page has this footer. One worker works it out, and any other that needs it meanwhile waits.
  const footer = texts.getOrLoad('footer', () => `There are ${primesIn(0, 1e6).length} primes below a million.`);
  const from = (page - 1) * PAGE_WIDTH;
  return `Primes from ${from} to ${from + PAGE_WIDTH - 1}\n${primesIn(from, PAGE_WIDTH).join(' ')}\n${footer}\n`;
}

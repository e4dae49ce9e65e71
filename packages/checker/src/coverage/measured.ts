/* One algorithm file: its instrumented source, and which of its branches have run. */
import { createInstrumenter } from 'istanbul-lib-instrument';
import { COUNTERS, type Hits } from './folder.ts';

const EXCERPT = 100;

/** Babel prints `(a as T)--` without its parentheses. */
const ASSIGNED_CAST = / as \w+(?=\)(--|\+\+| [^\s\w!=<>]*= ))/g;

const instrumenter = createInstrumenter({ esModules: true, coverageVariable: COUNTERS, parserPlugins: ['typescript'] });

export class Measured {
  readonly file: string;
  readonly instrumented: string;
  private readonly lines: string[];
  private readonly data: ReturnType<typeof instrumenter.lastFileCoverage>;

  constructor(file: string, source: string) {
    this.file = file;
    this.lines = source.split('\n');
    this.instrumented = instrumenter.instrumentSync(
      source.replace(ASSIGNED_CAST, (cast) => ' '.repeat(cast.length)),
      file,
    );
    this.data = instrumenter.lastFileCoverage();
  }

  get branches(): number {
    return Object.values(this.data.b).flat().length;
  }

  get taken(): number {
    return Object.values(this.data.b).flat().filter(Boolean).length;
  }

  /** Ignores the hits of another version of the file. */
  add(hits: Hits | undefined): void {
    if (hits === undefined || !this.instrumented.includes(hits.hash)) return;
    const { b, f } = this.data;
    for (const [id, arms] of Object.entries(b)) b[id] = arms.map((count, arm) => count + (hits.b[id]?.[arm] ?? 0));
    for (const [id, count] of Object.entries(f)) f[id] = count + (hits.f[id] ?? 0);
  }

  /** A line for each branch that has not been taken, and for each function that has not been called. */
  missed(): string[] {
    const { branchMap, b, fnMap, f } = this.data;
    const found: [line: number, text: string][] = [];
    for (const [id, { type, loc, locations }] of Object.entries(branchMap)) {
      locations.forEach(({ start, end }, arm) => {
        if (b[id]?.[arm]) return;
        if (type === 'if') found.push([loc.start.line, `never ${arm === 0}: ${this.excerpt(loc.start)}`]);
        else found.push([start.line, `never reached: ${this.excerpt(start, end)}`]);
      });
    }
    for (const [id, { decl }] of Object.entries(fnMap)) {
      if (!f[id]) found.push([decl.start.line, `never called: ${this.excerpt(decl.start)}`]);
    }
    return found.sort(([a], [b]) => a - b).map(([line, text]) => `${this.file}:${line}  ${text}`);
  }

  private excerpt(start: Position, end?: Position): string {
    const line = this.lines[start.line - 1] ?? '';
    return line.slice(start.column, end?.line === start.line ? end.column : undefined).slice(0, EXCERPT);
  }
}

interface Position {
  readonly line: number;
  readonly column: number;
}

/** The kinds of generated fault, in the words of the comment that can excuse one. */
export const KINDS = ['as a store', 'ignored', 'not retried', 'dropped', 'swapped'] as const;
export type Kind = (typeof KINDS)[number];

/** A small change at one place of the source, which a check should notice. */
export interface GeneratedFault {
  /** Unique within its package. */
  readonly id: number;
  /** Relative to the checkout. */
  readonly file: string;
  readonly line: number;
  readonly kind: Kind;
  /** The code that it changes. */
  readonly text: string;
  /** The line of the comment that says why it is harmless, if there is one. */
  readonly excuse: number | undefined;
}

/** A package's faults, and its source with all of them built in behind switches (switches.ts). */
export interface Planted {
  readonly faults: readonly GeneratedFault[];
  /** By absolute path. */
  readonly sources: Readonly<Record<string, string>>;
  /** Every comment that excuses faults, as `file:line`. */
  readonly excuses: readonly string[];
}

export function describe({ file, line, kind, text }: GeneratedFault): string {
  return `${file}:${line}  ${kind}: ${text}`;
}

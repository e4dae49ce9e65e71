import { join } from 'node:path';
import ts from 'typescript';
import { checkout } from '../checkout.ts';
import { algorithmFiles } from '../coverage/files.ts';
import { Calls } from './calls.ts';
import { excuseOf, excusesIn, lineOf } from './excuses.ts';
import type { GeneratedFault, Planted } from './fault.ts';
import { plantFaults } from './rules.ts';

/** Generates the faults of `files`, which are relative to the checkout. */
export function plantIn(files: readonly string[]): Planted {
  const { config } = ts.readConfigFile(join(checkout, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, checkout);
  const paths = files.map((file) => join(checkout, file));
  const program = ts.createProgram(paths, { ...options, types: [] });
  const calls = new Calls(program.getTypeChecker());
  const faults: GeneratedFault[] = [];
  const sources: Record<string, string> = {};
  const excuses: string[] = [];
  for (const file of files) {
    const tree = program.getSourceFile(join(checkout, file)) as ts.SourceFile;
    sources[join(checkout, file)] = plantFaults(tree, calls, (node, kind, text = node.getText()) => {
      const place = { file, line: lineOf(node), excuse: excuseOf(node, kind) };
      return faults.push({ id: faults.length, kind, text: text.replace(/\s+/g, ' '), ...place }) - 1;
    });
    excuses.push(...excusesIn(tree).map((line) => `${file}:${line}`));
  }
  return { faults, sources, excuses };
}

/** The algorithm files of the package in `folder`, such as `packages/stack`. */
export function filesOf(folder: string): string[] {
  return algorithmFiles(checkout).filter((file) => file.startsWith(`${folder}/`));
}

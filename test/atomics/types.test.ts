import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';

test('the types in types.ts are as it says', () => {
  const { config } = ts.readConfigFile(join(checkout, 'tsconfig.json'), ts.sys.readFile);
  const file = join(checkout, 'test/atomics/types.ts');
  const program = ts.createProgram([file], ts.parseJsonConfigFileContent(config, ts.sys, checkout).options);
  const problems = program.getSemanticDiagnostics(program.getSourceFile(file));
  expect(
    problems.map(({ start, messageText }) => `${start}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`),
  ).toEqual([]);
});

/*
 * The library is one file, which loads fastest, so users' bundlers have to drop what is unused statement by statement.
 * They keep any statement that might have an effect, and take a computed method name or a division for such. No
 * declaration in this library has an effect, so this marks them as pure. It also declares classes with `const`, as the
 * source in effect does. It changes top-level declarations only, and nothing inside a function or a class.
 */
import type { Rolldown } from 'tsdown';

const CLASS = /^var ([\w$]+ = )(class\b.*\{\n(?:\t.*\n|\n)*\});$/gm;
/** A computed base class, or a computed name. */
const COMPUTED = /^class [\w$ ]+\(|^\t(?:static |get )?\[(?!Symbol\.\w+\])/m;
const CONSTANT = /^(const [\w$]+ = )(.*);$/gm;
const ARITHMETIC = /^[\w$ ()]+(?:[-+*/%|&^<>]+[\w$ ().]+)+$/;

const pure = (start: string, value: string): string => `${start}/* @__PURE__ */ (() => ${value})();`;

export const shakeable: Rolldown.Plugin = {
  name: 'shakeable',
  // After the bundler's own clean-up, which would take the wrappers off again.
  generateBundle(_, files) {
    for (const file of Object.values(files)) {
      if (file.type !== 'chunk' || !file.fileName.endsWith('.js')) continue;
      file.code = file.code
        .replace(CLASS, (_, name, value) => declareClass(`const ${name}`, value))
        .replace(CONSTANT, (all, start, value) => (ARITHMETIC.test(value) ? pure(start, value) : all));
    }
  },
};

/** `start` says `const` where the bundler says `var`, which the engine would load and check at each use. */
function declareClass(start: string, value: string): string {
  return COMPUTED.test(value) ? pure(start, named(start, value)) : `${start}${value};`;
}

/** A class that is returned gets no name from the variable. */
function named(start: string, value: string): string {
  return value.replace(/^class (?=extends |\{)/, `class ${start.split(' ')[1]} `);
}

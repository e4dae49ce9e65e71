/*
 * Finds the place of an individually written fault. It compares tokens, so layout, comments and trailing commas do not
 * matter. A name that the file's code no longer has is taken to have been renamed: it matches any one name, and the
 * replacement follows suit.
 */

const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^'\\\n])*'|#?[\w$]+|\S/g;
const NAME = /#?[A-Za-z_$][\w$]*/g;

interface Token {
  readonly text: string;
  readonly at: number;
}

function tokensOf(code: string): Token[] {
  return [...code.matchAll(TOKEN)]
    .map(({ 0: text, index }) => ({ text, at: index }))
    .filter(({ text }) => !/^\/[/*]/.test(text))
    .filter(({ text }, i, all) => text !== ',' || !/^[)\]}]$/.test(all[i + 1]?.text ?? ''));
}

const isName = (text: string): boolean => text.match(NAME)?.[0] === text;

/** `code` with `find` replaced. Throws unless it has exactly one place. `file` is for the message. */
export function replaceOnce(code: string, find: string, replace: string, file: string): string {
  const tokens = tokensOf(code);
  const wanted = tokensOf(find).map(({ text }) => text);
  const present = new Set(tokens.map(({ text }) => text));
  const gone = new Set(wanted.filter((text) => isName(text) && !present.has(text)));
  // With no name left to go by, it would be a guess.
  const mayBeRenamed = wanted.some((text) => isName(text) && !gone.has(text));

  const places = tokens.flatMap((_, start) => {
    const renamed = new Map<string, string>();
    const matches = wanted.every((text, i) => {
      const found = tokens[start + i]?.text ?? '';
      if (mayBeRenamed && gone.has(text) && !renamed.has(text) && isName(found)) renamed.set(text, found);
      return found === (renamed.get(text) ?? text);
    });
    return matches ? [{ start, renamed }] : [];
  });
  const [place] = places;
  if (!place || places.length > 1)
    throw new Error(`The fault's text occurs ${places.length} times in ${file}: ${find}`);
  const last = tokens[place.start + wanted.length - 1] as Token;
  const text = replace.replace(NAME, (name) => place.renamed.get(name) ?? name);
  return code.slice(0, tokens[place.start]?.at) + text + code.slice(last.at + last.text.length);
}

import { foldName } from "../players/names.ts";

const LETTER = String.raw`[\p{L}\p{N}]`;

/** Returns what finds the first keyword in a text. A keyword is a whole word, except at an end that has a `*`. */
export function keywordFinder(keywords: readonly string[]): (text: string) => string | undefined {
  const patterns = keywords.flatMap((keyword) => {
    const word = foldName(keyword.replace(/^\*+|\*+$/g, "")).replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    const before = keyword.startsWith("*") ? "" : `(?<!${LETTER})`;
    const after = keyword.endsWith("*") ? "" : `(?!${LETTER})`;
    return word === "" ? [] : { keyword, pattern: new RegExp(before + word + after, "u") };
  });
  return (text) => {
    const folded = patterns.length === 0 ? "" : foldName(text);
    return patterns.find(({ pattern }) => pattern.test(folded))?.keyword;
  };
}

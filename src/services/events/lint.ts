import { suggest } from "../../formats/text.ts";
import { FIRST_PAGE, KEYS, type Script } from "./script.ts";

export interface Problem {
  readonly text: string;
  /** A warning does not keep the event out of its pool. */
  readonly warning?: true;
}

/** Discord's limits, less room for what Garrison adds. */
const MOST_OPTIONS = 25;
const LONGEST = { title: 200, label: 80, hint: 100, page: 1500, line: 300, announcement: 300 } as const;
const LONGEST_PAGE = 3500;

function reachableFrom(starts: readonly string[], onward: (page: string) => readonly string[]): Set<string> {
  const reached = new Set(starts);
  for (const page of reached) for (const next of onward(page)) reached.add(next);
  return reached;
}

/** Every way in which a member could be left with nowhere to go. */
export function flowProblems({ pages }: Pick<Script, "pages">): Problem[] {
  const names = Object.keys(pages);
  const first = pages[FIRST_PAGE];
  if (!first) return [{ text: `there is no page ${FIRST_PAGE}, where every event begins.` }];
  const onward = (name: string): string[] => pages[name]?.options.map(({ next }) => next) ?? [];
  const reached = reachableFrom([FIRST_PAGE], onward);
  const ending = reachableFrom(
    names.filter((name) => pages[name]?.end),
    (name) => names.filter((other) => onward(other).includes(name)),
  );
  const problems: Problem[] = [];
  if (first.end || first.items.length + first.commands.length > 0 || first.group || first.announce)
    problems.push({
      text: `page ${FIRST_PAGE} is shown before any choice, so it can have no outcome and no end.`,
    });
  for (const [name, { end, options }] of Object.entries(pages)) {
    for (const option of options.filter(({ next }) => !names.includes(next))) {
      const help = suggest(option.next, names);
      problems.push({
        text: `option ${name}.${option.name} leads to page ${option.next}, which is not there. ${help}`,
      });
    }
    if (options.length > MOST_OPTIONS)
      problems.push({ text: `page ${name} has more than ${MOST_OPTIONS} options.` });
    if (end && options.length > 0)
      problems.push({ text: `page ${name} is an end, and so can have no options.` });
    if (!reached.has(name)) problems.push({ text: `no option leads to page ${name}.`, warning: true });
    else if (!end && options.length === 0)
      problems.push({ text: `page ${name} is a dead end. Give it options, or end = true.` });
    else if (!ending.has(name)) problems.push({ text: `no end can be reached from page ${name}.` });
  }
  return problems;
}

interface Wanted {
  readonly key: string;
  readonly longest: number;
  readonly optional?: true;
}

function wantedTexts({ dialogue, pages }: Script): Wanted[] {
  return [
    { key: KEYS.title, longest: LONGEST.title },
    ...dialogue.map((line) => ({ key: KEYS.dialogue(line), longest: LONGEST.line })),
    ...Object.entries(pages).flatMap(([page, { announce, options }]): Wanted[] => [
      { key: KEYS.page(page), longest: LONGEST.page },
      ...(announce ? [{ key: KEYS.announcement(page), longest: LONGEST.announcement }] : []),
      ...options.flatMap(({ name }): Wanted[] => [
        { key: KEYS.label(page, name), longest: LONGEST.label },
        { key: KEYS.hint(page, name), longest: LONGEST.hint, optional: true },
      ]),
    ]),
  ];
}

/** A text that one language lacks is a warning, since another stands in for it. */
export function textProblems(script: Script): Problem[] {
  const languages = Object.entries(script.texts);
  const wanted = wantedTexts(script);
  const missing = wanted.flatMap(({ key, longest, optional }): Problem[] => {
    const full = `${script.id}.${key}`;
    const lacking = languages.filter(([, texts]) => !texts[key]).map(([code]) => code);
    if (lacking.length === languages.length)
      return optional ? [] : [{ text: `the text ${full} is missing.` }];
    const tooLong = languages.filter(([, texts]) => (texts[key]?.length ?? 0) > longest);
    return [
      ...tooLong.map(([code]) => ({ text: `the text ${full} is over ${longest} characters in ${code}.` })),
      ...lacking.map((code) => ({ text: `the text ${full} is missing in ${code}.`, warning: true as const })),
    ];
  });
  const crowded = languages.flatMap(([code, texts]) =>
    Object.keys(script.pages).flatMap((page) => {
      const onPage = (key: string): boolean =>
        key.startsWith(`pages.${page}.`) || (page === FIRST_PAGE && key.startsWith(KEYS.dialogue("")));
      const length = wanted.reduce((sum, { key }) => sum + (onPage(key) ? (texts[key]?.length ?? 0) : 0), 0);
      return length > LONGEST_PAGE
        ? { text: `page ${page} is over ${LONGEST_PAGE} characters in ${code}.` }
        : [];
    }),
  );
  return [...missing, ...crowded];
}

import type { APIEmbed } from "discord.js";

export interface Component {
  type: number;
  custom_id?: string;
  label?: string;
  disabled?: boolean;
  placeholder?: string;
  options?: { label: string; value: string; description?: string }[];
  components?: Component[];
  component?: Component;
}

export interface MessageBody {
  content?: string;
  embeds?: APIEmbed[];
  components?: Component[];
  attachments?: unknown[];
  allowed_mentions?: { parse?: string[]; roles?: string[]; users?: string[] };
  flags?: number;
  nonce?: string;
  enforce_nonce?: boolean;
}

export interface Definition {
  type?: number;
  name: string;
  name_localizations?: Record<string, string>;
  description: string;
  required?: boolean;
  autocomplete?: boolean;
  max_length?: number;
  default_member_permissions?: string | null;
  choices?: { name: string; value: string }[];
  options?: Definition[];
}

/** Collects what Discord would answer with error 50035. */
class Faults {
  readonly list: string[] = [];

  unless(holds: unknown, fault: string) {
    if (!holds) this.list.push(fault);
  }

  size(what: string, value: { length: number } | null | undefined, max: number, min = 0) {
    const length = value?.length ?? 0;
    this.unless(length >= min && length <= max, `${what} has length ${length}, outside ${min} to ${max}`);
    return length;
  }
}

export function flatten(components: Component[] = []): Component[] {
  return components.flatMap((each) => [
    each,
    ...flatten(each.components ?? (each.component && [each.component])),
  ]);
}

function checkComponents(faults: Faults, rows: Component[] = []) {
  faults.size("components", rows, 5);
  for (const row of rows.filter(({ type }) => type === 1)) {
    faults.size("a row", row.components, row.components?.every(({ type }) => type === 2) ? 5 : 1, 1);
  }
  const ids = flatten(rows).flatMap((part) => part.custom_id ?? []);
  faults.unless(new Set(ids).size === ids.length, "a custom_id is used twice");
  for (const id of ids) faults.size("a custom_id", id, 100, 1);
  for (const { type, label, options, placeholder } of flatten(rows)) {
    faults.size("a label", label, type === 2 ? 80 : 45);
    faults.size("a placeholder", placeholder, type === 4 ? 100 : 150);
    if (options) faults.size("a select", options, 25, 1);
    for (const text of options?.flatMap((each) => [each.label, each.value, each.description ?? "-"]) ?? []) {
      faults.size("a select option", text, 100, 1);
    }
  }
}

export function messageFaults(body: MessageBody, files: { data: Buffer }[]) {
  const faults = new Faults();
  const parts =
    faults.size("content", body.content, 2000) +
    faults.size("embeds", body.embeds, 10) +
    faults.size("files", files, 10);
  faults.unless(parts > 0, "the message is empty");
  let total = 0;
  for (const embed of body.embeds ?? []) {
    total += faults.size("a title", embed.title, 256) + faults.size("a description", embed.description, 4096);
    total +=
      faults.size("a footer", embed.footer?.text, 2048) + faults.size("an author", embed.author?.name, 256);
    faults.size("fields", embed.fields, 25);
    for (const { name, value } of embed.fields ?? []) {
      total +=
        faults.size("a field's name", name.trim(), 256, 1) +
        faults.size("a field's value", value.trim(), 1024, 1);
    }
  }
  faults.unless(total <= 6000, `the embeds hold ${total} characters`);
  faults.size("the nonce", body.nonce, 25);
  for (const { data } of files) faults.size("a file", data, 10 * 1024 * 1024);
  checkComponents(faults, body.components);
  // Discord would take this one, and ping whoever the text names.
  faults.unless(body.allowed_mentions?.parse?.length === 0, "allowed_mentions.parse is not empty");
  return faults.list;
}

export function modalFaults({
  title,
  custom_id,
  components,
}: {
  title: string;
  custom_id: string;
  components: Component[];
}) {
  const faults = new Faults();
  faults.size("a modal's title", title, 45, 1);
  faults.size("a modal's custom_id", custom_id, 100, 1);
  faults.size("a modal", components, 5, 1);
  checkComponents(faults, components);
  return faults.list;
}

export function choiceFaults(choices: { name: string; value: string }[]) {
  const faults = new Faults();
  faults.size("choices", choices, 25);
  for (const { name, value } of choices) {
    faults.size("a choice's name", name, 100, 1);
    faults.size("a choice's value", String(value), 100);
  }
  return faults.list;
}

export function commandFaults(commands: Definition[]) {
  const faults = new Faults();
  const check = (siblings: Definition[], depth: number): number[] => {
    faults.size("a list of commands or options", siblings, depth === 0 ? 100 : 25);
    faults.unless(new Set(siblings.map(({ name }) => name)).size === siblings.length, "a name is used twice");
    for (const locale of new Set(siblings.flatMap((each) => Object.keys(each.name_localizations ?? {})))) {
      const names = siblings.map((each) => each.name_localizations?.[locale] ?? each.name);
      faults.unless(new Set(names).size === names.length, `a name is used twice in ${locale}`);
      for (const name of names)
        faults.unless(
          /^[-_'\p{L}\p{N}\p{sc=Deva}\p{sc=Thai}]{1,32}$/u.test(name) && name === name.toLowerCase(),
          `"${name}" is no valid name in ${locale}`,
        );
    }
    return siblings.map(
      (
        { type = 1, name, description, required, autocomplete, max_length = 1, choices = [], options = [] },
        index,
      ) => {
        faults.unless(/^[-_'\p{Ll}\p{N}]{1,32}$/u.test(name), `"${name}" is no valid name`);
        faults.unless(
          !required || index === 0 || siblings[index - 1]?.required,
          `${name} is required, after an optional one`,
        );
        faults.unless(!(autocomplete && choices.length > 0), `${name} has both choices and autocomplete`);
        faults.unless(type > 2 || depth <= (type === 2 ? 1 : 2), `${name} is nested too deeply`);
        faults.unless(max_length >= 1 && max_length <= 6000, `${name} has a max_length outside 1 to 6000`);
        faults.list.push(...choiceFaults(choices));
        const inner = [
          ...check(options, depth + 1),
          ...choices.map((choice) => choice.name.length + choice.value.length),
        ];
        return inner.reduce(
          (sum, size) => sum + size,
          name.length + faults.size(`the description of ${name}`, description, 100, 1),
        );
      },
    );
  };
  for (const size of check(commands, 0)) faults.unless(size <= 8000, `a command holds ${size} characters`);
  return faults.list;
}

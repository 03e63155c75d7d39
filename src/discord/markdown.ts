import type { Identity } from "../core/actor.ts";
import { singleLine } from "../formats/text.ts";

/** Shows text as it was typed: no formatting, masked link, mention, stamp or emoji code. */
export function literal(text: string): string {
  return text.replace(/[\\*_~`|[\]<>]|^[ \t]*[#-]|(?<=^[ \t]*\d+)\.(?= )/gm, (mark) =>
    mark.replace(/.$/, "\\$&"),
  );
}

/** For a name or a reason that must stay on its line. */
export function inline(text: string): string {
  return literal(singleLine(text));
}

/** For a player's words in a message's own text, where Discord would unfurl a link or an invitation in them. */
export function unlinked(text: string): string {
  return inline(text).replace(/:(?=\/\/)|discord(?:app)?(?=\.\w+\/)/gi, "$&\u200B");
}

export function code(text: string): string {
  return `\`${singleLine(text).replaceAll("`", "'") || " "}\``;
}

export function codeBlock(text: string, language = ""): string {
  return `\`\`\`${language}\n${text.replace(/`(?=`)/g, "`\u200B")}\n\`\`\``;
}

/** Each reader sees it in their own zone. `R` is relative, `t` a time and `f` a date with its time. */
export function stamp(instant: Date, style: "R" | "t" | "f" | "F" | "d" = "f"): string {
  return `<t:${Math.floor(instant.getTime() / 1000)}:${style}>`;
}

export function who({ kind, id, name }: Identity): string {
  return kind === "discord" ? `${inline(name)} (<@${id}>)` : inline(name);
}

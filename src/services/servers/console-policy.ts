import { Refusal } from "../../core/refusal.ts";
import { listSome, truncate } from "../../formats/text.ts";
import type { Game } from "../../games/game.ts";

/** Every console ends a command at a line break, and Rust stores one in files that it runs at its next boot. */
export function checkSingleLine(command: string): void {
  if (/[\p{Cc}\p{Zl}\p{Zp}]/u.test(command)) {
    throw new Refusal("invalid_input", "A console command is one line, with no control characters.");
  }
}

/**
 * Refuses a command unless its name is on the list. An entry of several words, such as `oxide.reload Kits`,
 * allows only commands that begin with those words.
 */
export function checkListed(
  command: string,
  listed: readonly string[],
  game: Pick<Game, "canonicalName">,
): void {
  // Lower-casing can turn a letter from outside ASCII into one inside it.
  const wordsOf = (text: string): string[] =>
    text
      .trim()
      .split(/ +/)
      .map((word, index) => (index === 0 && /^[!-~]+$/.test(word) ? game.canonicalName(word) : word));
  const words = wordsOf(command);
  if (!listed.some((entry) => wordsOf(entry).every((word, index) => word === words[index]))) {
    const choices =
      listed.length === 0 ? "Your staff group has none listed." : `You may run ${listSome(listed, 20)}.`;
    throw new Refusal(
      "forbidden",
      `"${truncate(words[0] ?? "", 60)}" is not one of your console commands. ${choices}`,
    );
  }
  if (/[;|]/.test(command)) {
    throw new Refusal(
      "forbidden",
      "Some consoles chain commands at ; and |, so those need the permission rcon.any.",
    );
  }
}

import { renderTemplate, type TemplateValues } from "../formats/template.ts";
import type { Game } from "./game.ts";

/**
 * Fills a console command that the owner wrote. Each text value becomes one argument, or stays inside the
 * quotes that the owner put around it.
 */
export function renderCommand(game: Pick<Game, "quote">, template: string, values: TemplateValues): string {
  return renderTemplate(template, values, (value, before) => {
    const insideQuotes = before.split('"').length % 2 === 0;
    const quoted = game.quote(value);
    return insideQuotes ? quoted.replaceAll('"', "") : quoted;
  });
}

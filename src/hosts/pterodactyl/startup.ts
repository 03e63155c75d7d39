import { z } from "zod";
import { Refusal } from "../../core/refusal.ts";
import { editLines, type LineEdits, readLines, SERVER_CFG } from "../../formats/line-settings.ts";
import { CONVARS, switchesIn } from "../../games/rust/world-settings.ts";
import type { PanelApi } from "./api.ts";

export const STARTUP_FILE = "start-up variables";

/** The variables from which the Rust egg builds its launch line. */
const VARIABLES: ReadonlyMap<string, string> = new Map([
  [CONVARS.seed, "WORLD_SEED"],
  [CONVARS.size, "WORLD_SIZE"],
  [CONVARS.level, "LEVEL"],
  [CONVARS.mapUrl, "MAP_URL"],
  [CONVARS.hostname, "HOSTNAME"],
  [CONVARS.description, "DESCRIPTION"],
]);

const variableSchema = z.object({
  env_variable: z.string(),
  server_value: z.string().nullable(),
  default_value: z.string().nullable(),
  is_editable: z.boolean(),
  // Pelican keeps them as a list.
  rules: z.union([z.string().transform((rules) => rules.split("|")), z.array(z.string())]),
});

const startupSchema = z.object({
  data: z.array(z.object({ attributes: variableSchema })),
  meta: z.object({ startup_command: z.string() }),
});

export type Variable = z.infer<typeof variableSchema>;

function currentOf({ server_value, default_value }: Variable): string {
  return server_value ?? default_value ?? "";
}

/** An owner's value may hold anything, and must come back from a quoted line exactly as it was. */
export function encodeValue(value: string): string {
  return value.replace(/[%"\\\r\n]/g, encodeURIComponent);
}

export function decodeValue(text: string): string {
  return text.replace(/%(25|22|5C|0D|0A)/g, decodeURIComponent);
}

/** Why the panel could not take a value. Its launch line goes through `eval`, where the map's URL has no quotes. */
export function faultOf(variable: Variable, value: string): string | undefined {
  const { env_variable: name, is_editable, rules } = variable;
  if (value === currentOf(variable)) return undefined;
  if (!is_editable) return `${name} is read-only on the panel. Ask the hosting company to change it.`;
  const sign = (name === "MAP_URL" ? /[^\w:/.?=%+~,@-]/u : /[$`"]|\\(?!n)/).exec(value)?.[0];
  if (sign)
    return `The panel's shell would not keep the ${sign === " " ? "space" : sign} in ${name} as text. Leave it out.`;
  if (value === "")
    return rules.includes("required") ? `The panel does not let ${name} be empty.` : undefined;
  const measure = rules.includes("integer") || rules.includes("numeric") ? Number(value) : [...value].length;
  const broken = rules.find((rule) => {
    const [, kind, bounds = ""] = /^(min|max|between|in):(.*)/.exec(rule) ?? [];
    const [low = 0, high = low] = bounds.split(",").map(Number);
    if (kind === "in") return !bounds.split(",").includes(value);
    return kind && ((kind !== "max" && measure < low) || (kind !== "min" && measure > high));
  });
  return broken && `The panel's rule for ${name} is ${broken}, which that value breaks.`;
}

/** A server's start-up variables, by the convars that they set. */
export class Startup {
  constructor(private readonly api: PanelApi) {}

  async read(): Promise<Buffer> {
    const { variables } = await this.#load();
    const values = [...variables].map(([convar, variable]) => [convar, encodeValue(currentOf(variable))]);
    return Buffer.from(editLines("", SERVER_CFG, Object.fromEntries(values)));
  }

  /** Sets those that differ, so it is safe to repeat. One that the text leaves out stays as it is. */
  async write(data: Buffer): Promise<void> {
    const { variables } = await this.#load();
    for (const [convar, text] of readLines(data.toString(), SERVER_CFG)) {
      const [variable, value] = [variables.get(convar), decodeValue(text)];
      if (variable && value !== currentOf(variable))
        await this.api.send("PUT /startup/variable", { body: { key: variable.env_variable, value } });
    }
  }

  async edits(wanted: LineEdits): Promise<LineEdits> {
    const { variables, switches } = await this.#load();
    const edits = Object.entries(wanted).flatMap(([convar, typed]) => {
      const [variable, value] = [variables.get(convar), typed ?? ""];
      const fault = variable && faultOf(variable, value);
      if (fault) throw new Refusal("invalid_input", fault);
      if (variable) return [[convar, encodeValue(value)]];
      if (typed === null || (switches.get(convar) ?? value) === value) return [];
      throw new Refusal(
        "conflict",
        `The panel's launch line sets +${convar}, and shows no variable ${VARIABLES.get(convar)} to change it with. Ask the hosting company for it.`,
      );
    });
    return Object.fromEntries(edits);
  }

  async updatesAtStart(): Promise<boolean> {
    const variable = (await this.#load()).all.find(({ env_variable }) => env_variable === "AUTO_UPDATE");
    return !variable || currentOf(variable) !== "0";
  }

  /** The launch line holds the RCON password, so it goes no further than this class. */
  async #load(): Promise<{
    all: Variable[];
    variables: Map<string, Variable>;
    switches: Map<string, string>;
  }> {
    const { data, meta } = await this.api.ask("GET /startup", startupSchema);
    const all = data.map(({ attributes }) => attributes);
    const known = [...VARIABLES].flatMap(([convar, name]) =>
      all.filter(({ env_variable }) => env_variable === name).map((variable) => [convar, variable] as const),
    );
    return { all, variables: new Map(known), switches: switchesIn(meta.startup_command) };
  }
}

import { readFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import type { Environment } from "../config/environment.ts";
import { codeOf, messageOf } from "../core/errors.ts";
import { Refusal } from "../core/refusal.ts";
import { fromStored, type StoredMessage } from "../discord/message.ts";
import { readControl } from "./control-file.ts";
import { saveFiles } from "./save-files.ts";

interface Answer {
  readonly text?: string;
  readonly reply?: StoredMessage;
  readonly page?: { readonly number: number; readonly count: number };
  readonly error?: string;
  readonly message?: string;
}

const OPTIONS = {
  yes: { type: "boolean", short: "y" },
  json: { type: "boolean" },
  file: { type: "string", multiple: true },
  save: { type: "string" },
  press: { type: "string" },
  value: { type: "string", multiple: true },
  field: { type: "string", multiple: true },
} as const;

async function encodeFile(path: string): Promise<[string, string]> {
  const data = await readFile(path).catch((error: unknown) => {
    throw new Refusal("invalid_input", `${path} cannot be read: ${messageOf(error)}`);
  });
  return [path, data.toString("base64")];
}

async function ask(dataDir: string, body: object): Promise<Answer> {
  const absent = {
    error: "unavailable",
    message: `No Garrison is running on ${dataDir}. Start it with: garrison start`,
  };
  const control = await readControl(dataDir);
  if (!control) return absent;
  try {
    const response = await fetch(`${control.url}/v1/commands`, {
      method: "POST",
      headers: { authorization: `Bearer ${control.token}`, "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    return (await response.json()) as Answer;
  } catch (error) {
    if (codeOf(error) === "ECONNREFUSED") return absent;
    return {
      error: "unknown_outcome",
      message: "Garrison did not answer. See /audit for whether the command ran.",
    };
  }
}

export async function main(args: string[], { dataDir }: Environment): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (positionals.length === 0 && !values.press)
    throw new Refusal("invalid_input", 'Give a command, as in: garrison run "/status"');
  const files = Object.fromEntries(await Promise.all((values.file ?? []).map(encodeFile)));
  const fields = Object.fromEntries((values.field ?? []).map((pair) => pair.split(/=(.*)/s, 2)));
  const answer = await ask(
    dataDir,
    values.press
      ? { press: values.press, values: values.value, fields }
      : { command: positionals.join(" "), confirm: values.yes, files },
  );
  if (values.save && answer.reply) await saveFiles(values.save, fromStored(answer.reply).files);

  if (values.json) {
    console.log(JSON.stringify(answer));
  } else {
    const { text, page, error, message } = answer;
    if (text) console.log(text);
    if (page && page.count > 1)
      console.error(`Page ${page.number} of ${page.count}. Add page:N for another.`);
    if (error)
      console.error(error === "confirmation_required" ? "Nothing was done. Add --yes to confirm." : message);
  }
  return answer.error ? 1 : 0;
}

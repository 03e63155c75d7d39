import { isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import writeFileAtomic from "write-file-atomic";
import { codeOf, ifMissing, messageOf } from "../core/errors.ts";
import { Refusal } from "../core/refusal.ts";

/** A file's text, with what is needed to write it back the way it was saved. */
export interface TextFile {
  readonly text: string;
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be";
  readonly bom: boolean;
}

const BOM = "\uFEFF";
const DEFAULT_LIMIT = 4 * 1024 * 1024;

/** Reads UTF-8 and UTF-16, marked or not. A legacy code page cannot be told from another, so it is refused. */
export function decodeText(bytes: Buffer, name: string): TextFile {
  const encoding = detectEncoding(bytes);
  if (encoding === "utf-8" && !isUtf8(bytes)) {
    throw new Refusal(
      "invalid_input",
      `${name}:${firstLineNotUtf8(bytes)}: this line is not UTF-8. Save the file as UTF-8.`,
    );
  }
  const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  if (text.includes("\0") || (encoding !== "utf-8" && bytes.length % 2 === 1)) {
    throw new Refusal("invalid_input", `${name} is not UTF-8 or UTF-16 text. Save the file as UTF-8.`);
  }
  // Some tools add a mark to a file that already has one.
  return { text: text.replace(/^\uFEFF+/, ""), encoding, bom: text.startsWith(BOM) };
}

/** As `decodeText`, for a reader of bytes. Plain UTF-8 is not copied, nor searched for NUL. */
export function toUtf8(bytes: Buffer, name: string): Buffer {
  const isPlain = detectEncoding(bytes) === "utf-8" && bytes[0] !== 0xef && isUtf8(bytes);
  return isPlain ? bytes : Buffer.from(decodeText(bytes, name).text);
}

/** Decoding replaces the first bad byte. No line is copied, since a hostile text may have millions. */
function firstLineNotUtf8(bytes: Buffer): number {
  const mended = Buffer.from(bytes.toString());
  let line = 1;
  for (let at = 0; at < bytes.length && bytes[at] === mended[at]; at++) if (bytes[at] === 0x0a) line += 1;
  return line;
}

function detectEncoding(bytes: Buffer): TextFile["encoding"] {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

export function encodeText({ text, encoding, bom }: TextFile): Buffer {
  const bytes = Buffer.from(bom ? BOM + text : text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

export function plainText(text: string): TextFile {
  return { text, encoding: "utf-8", bom: false };
}

/** Undefined if there is no such file. */
export async function readTextFile(path: string, limitBytes = DEFAULT_LIMIT): Promise<TextFile | undefined> {
  const found = await stat(path).catch(ifMissing);
  if (!found) return undefined;
  if (found.size > limitBytes) {
    throw new Refusal("invalid_input", `${path} is larger than the limit of ${limitBytes / 1024 / 1024} MB.`);
  }
  const bytes = await readFile(path).catch((error: unknown) => {
    const cause = codeOf(error) === "EISDIR" ? "it is a folder" : messageOf(error);
    throw new Refusal("invalid_input", `${path} cannot be read: ${cause}.`);
  });
  return decodeText(bytes, path);
}

/** After a crash the file is wholly old or wholly new. An existing file keeps its mode and owner. */
export async function writeTextFile(path: string, file: TextFile, mode?: number): Promise<void> {
  await writeFileAtomic(path, encodeText(file), mode === undefined ? {} : { mode });
}

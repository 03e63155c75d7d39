export const MASK = "[secret]";

/** Masking a shorter value, or the word "password", would garble ordinary words, and so give it away. */
const SHORTEST_MASKED = 6;

/** The values that must never be shown, and the filter that every reply, log line and audit row passes. */
export class Secrets {
  readonly #spellings = new Set<string>();
  #pattern: RegExp | undefined;

  add(secret: string | undefined): void {
    if (secret === undefined || secret.length < SHORTEST_MASKED || secret === "password") return;
    this.#spellings.add(secret).add(JSON.stringify(secret).slice(1, -1));
    this.#pattern = undefined;
  }

  /** Remembers the password of a connection URL, both as written and as meant. */
  addUrl(url: string | undefined): void {
    const password = url === undefined ? undefined : URL.parse(url)?.password;
    if (!password) return;
    this.add(password);
    this.add(new URLSearchParams(`p=${password.replaceAll("+", "%2B")}`).get("p") ?? undefined);
  }

  redact(text: string): string {
    if (this.#spellings.size === 0) return text;
    this.#pattern ??= new RegExp(
      [...this.#spellings]
        .sort((a, b) => b.length - a.length)
        .map(asPattern)
        .join("|"),
      "g",
    );
    return text.replace(this.#pattern, MASK);
  }
}

/** Also matches the secret after Markdown escaping, which puts a backslash before punctuation. */
function asPattern(secret: string): string {
  return secret.replace(
    /[^A-Za-z0-9]/g,
    (mark) => `\\\\?\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

import { MINUTE } from "../../core/clock.ts";
import { JsonDocument } from "../../formats/json/document.ts";

const LARGE = 1024 * 1024;
const KEPT_FOR = 2 * MINUTE;

/**
 * Suggestions, a preview and its confirmation each read the file afresh. This remembers the last large one for a
 * while, so that it is scanned again only if its bytes have changed.
 */
export class LastScan {
  #last: { content: Buffer; name: string; document: Promise<JsonDocument> } | undefined;
  #forgetting: NodeJS.Timeout | undefined;

  read(content: Buffer, name: string): Promise<JsonDocument> {
    if (content.length < LARGE) return JsonDocument.read(content, name);
    if (this.#last?.name !== name || !this.#last.content.equals(content))
      this.#last = { content, name, document: JsonDocument.read(content, name) };
    clearTimeout(this.#forgetting);
    this.#forgetting = setTimeout(() => {
      this.#last = undefined;
    }, KEPT_FOR).unref();
    return this.#last.document;
  }
}

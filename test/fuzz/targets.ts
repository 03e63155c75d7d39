import { FILES } from "./files.ts";
import { RECEIVED } from "./received.ts";
import type { Targets } from "./target.ts";
import { TYPED } from "./typed.ts";

/** Every parser that Garrison has of its own. `npm run bench -- fuzz` tries each for longer, with longer inputs. */
export const TARGETS: Targets = { ...TYPED, ...FILES, ...RECEIVED };

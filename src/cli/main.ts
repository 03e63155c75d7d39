#!/usr/bin/env node
import { garrison } from "./entry.ts";

// A reader such as `head` may close the pipe early, and what was started must still be stopped in order.
process.stdout.on("error", () => undefined);

const exitCode = await garrison(process.argv.slice(2));
process.stdout.write("", () => process.exit(exitCode));

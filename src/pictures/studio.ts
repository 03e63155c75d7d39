// The drawing process. It paints one picture at a time, and ends when Garrison lets go of it.
import { createRequire } from "node:module";
import { type Canvas, GlobalFonts } from "@napi-rs/canvas";
import { messageOf } from "../core/errors.ts";
import type { Artwork, Commission } from "./painter.ts";
import { FACES } from "./style.ts";

const { resolve } = createRequire(import.meta.url);
for (const face of Object.values(FACES)) {
  GlobalFonts.registerFromPath(resolve(`dejavu-fonts-ttf/ttf/${face}.ttf`), face);
}

async function paint({ painter, input }: Commission): Promise<Artwork> {
  try {
    const module: { default(input: unknown): Canvas | Promise<Canvas> } = await import(
      `./painters/${painter}.js`
    );
    return { png: await (await module.default(input)).encode("png") };
  } catch (error) {
    return { failure: (error instanceof Error && error.stack) || messageOf(error) };
  }
}

process.on("message", async (commission: Commission) => process.send?.(await paint(commission)));
process.on("disconnect", () => process.exit());

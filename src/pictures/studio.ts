// The drawing process. It paints one picture at a time, and ends when Garrison lets go of it.
import { createRequire } from "node:module";
import { constants } from "node:zlib";
import { type Canvas, GlobalFonts } from "@napi-rs/canvas";
import { PNG } from "pngjs";
import { messageOf } from "../core/errors.ts";
import type { Artwork, Commission } from "./painter.ts";
import { FACES } from "./style.ts";

const { resolve } = createRequire(import.meta.url);
for (const face of Object.values(FACES)) {
  GlobalFonts.registerFromPath(resolve(`dejavu-fonts-ttf/ttf/${face}.ttf`), face);
}

/** The canvas's own encoder takes twice as long, which is longer than painting, for a file of the same size. */
function encode(canvas: Canvas): Buffer {
  const { width, height } = canvas;
  const { buffer } = canvas.getContext("2d").getImageData(0, 0, width, height).data;
  const image = Object.assign(new PNG(), { width, height, data: Buffer.from(buffer) });
  return PNG.sync.write(image, {
    deflateLevel: 3,
    deflateStrategy: constants.Z_DEFAULT_STRATEGY,
    filterType: 0,
  });
}

async function paint({ painter, input }: Commission): Promise<Artwork> {
  try {
    const module: { default(input: unknown): Canvas | Promise<Canvas> } = await import(
      `./painters/${painter}.js`
    );
    return { png: encode(await module.default(input)) };
  } catch (error) {
    return { failure: (error instanceof Error && error.stack) || messageOf(error) };
  }
}

process.on("message", async (commission: Commission) => process.send?.(await paint(commission)));
process.on("disconnect", () => process.exit());

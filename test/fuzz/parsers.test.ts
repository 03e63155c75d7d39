import fc from "fast-check";
import { expect, test } from "vitest";
import { damaged } from "./inputs.ts";
import { faultOf } from "./target.ts";
import { TARGETS } from "./targets.ts";

test.each(Object.entries(TARGETS))(
  "%s is read, and is refused by name when it is damaged",
  async (_, target) => {
    for (const sample of target.samples) expect([await target.parse(sample)].flat()[0], sample).toBeDefined();
    await fc.assert(
      fc.asyncProperty(damaged(target.samples, 3, target.longest), async (input) => {
        expect(await faultOf(target, input)).toBeUndefined();
      }),
    );
  },
);

import { inline } from "../../src/discord/markdown.ts";
import type { Message } from "../../src/discord/message.ts";
import { listSome, plural, truncate } from "../../src/formats/text.ts";
import { describeUpgrade } from "../../src/services/plugin-files/config-upgrades.ts";
import type { Shipping } from "../../src/services/plugins/releases.ts";
import type { Delivery, Shipment } from "../../src/services/plugins/shipments.ts";
import { previewOf } from "./preview.ts";
import { linesReply } from "./results.ts";

function shipmentLines({ plugin, version, source, targets }: Shipment): string[] {
  const origin =
    "listing" in source ? ` from ${source.listing.marketplace}, by ${source.listing.author}` : "";
  return [
    `${plugin} ${version}${truncate(origin, 80)}`,
    ...targets.map(({ name, has }) => `  ${name}: ${has ? `replaces ${has}` : "new"}`),
  ];
}

export function shippingView({ shipments, omissions }: Shipping): {
  message: Message;
  plan: readonly Shipment[];
} {
  const what = listSome(
    shipments.map(({ plugin }) => truncate(plugin, 60)),
    3,
  );
  const promise = "Whatever fails to load is rolled back, and your config values are kept.";
  const left =
    omissions.length > 0 ? ["", "Left out:", ...omissions.map((line) => `  ${truncate(line, 300)}`)] : [];
  return {
    message: previewOf(`Install and load ${what}?`, [promise], {
      lines: [...shipments.flatMap(shipmentLines), ...left],
      fileName: "plugins.txt",
    }),
    plan: shipments,
  };
}

function outcomeOf(delivery: Delivery): string {
  const where = `${delivery.plugin} on ${delivery.server.name}`;
  if (delivery.refusal) return `❌ ${where}: ${delivery.refusal.message}`;
  const { from, to, loaded, upgrade } = delivery.deployed;
  const state = loaded ? "is running" : "loads when the server starts";
  return `✅ ${where}: ${to} ${state}${from ? `, in place of ${from}` : ""}.${upgrade ? ` ${describeUpgrade(upgrade)}` : ""}`;
}

export function deliveriesView(deliveries: readonly Delivery[]): Message {
  const content = deliveries.map((delivery) => inline(outcomeOf(delivery))).join("\n");
  if (content.length <= 1900) return { content };
  const failedFirst = deliveries.toSorted((a, b) => Number(!a.refusal) - Number(!b.refusal));
  const done = deliveries.filter(({ refusal }) => !refusal).length;
  return linesReply(`${done} of ${plural(deliveries.length, "installation")} succeeded.`, {
    lines: failedFirst.map(outcomeOf),
    fileName: "plugins.txt",
  });
}

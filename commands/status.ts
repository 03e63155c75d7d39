import type { Actor } from "../src/core/actor.ts";
import type { Message, Row } from "../src/discord/message.ts";
import { type Action, command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import type { MessageKey } from "../src/messages/catalogue.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { type ChartChoice, METRIC_CHOICES, METRICS, SPANS, type Span } from "../src/services/charts/chart.ts";
import type { Services } from "../src/services/index.ts";
import type { ServerStatus } from "../src/services/servers/status.ts";
import { fleetEmbed, serverEmbed } from "./views/status.ts";
import { type Surface, switchActions, switchRows } from "./views/switches.ts";

const SPAN_LABELS: Readonly<Record<Span, MessageKey>> = {
  day: "chartButtonDay",
  week: "chartButtonWeek",
  wipe: "chartButtonWipe",
};

const metricOption = option.choice(ENGLISH.aboutStatusOptionChart, METRIC_CHOICES);
const spanOption = option.choice(ENGLISH.aboutStatusOptionPeriod, SPANS);

function chartButtons({ server, words }: ServerStatus, surface: Surface, shown?: ChartChoice): Row[] {
  const spans = SPANS.map((span) => ({
    ...{ label: words(SPAN_LABELS[span]), icon: "📈" },
    ...{ to: [shown?.metric ?? "all", span, server.id], active: span === shown?.span },
  }));
  const metrics = (shown ? METRIC_CHOICES : []).map((metric) => ({
    label: words(metric === "all" ? "chartButtonAll" : METRICS[metric].key),
    ...{ to: [metric, shown?.span ?? "day", server.id], active: metric === shown?.metric },
  }));
  return [spans, metrics].flatMap((switches, group) => switchRows("chart", surface, group, switches));
}

async function withChart(
  { actor, server, surface }: { actor: Actor; server: string | undefined; surface: Surface },
  choice: ChartChoice,
  { access, status, charts }: Services,
): Promise<Message> {
  const picked = await access.pick(actor, "public", server);
  const data = await charts.draw(picked, choice);
  const shown = status.describe(picked, picked.game.lastInfo);
  return {
    embeds: [{ ...serverEmbed(shown), image: { url: "attachment://chart.png" } }],
    files: [{ name: "chart.png", data }],
    components: chartButtons(shown, surface, choice),
  };
}

export const status = command({
  name: "status",
  description: ENGLISH.aboutStatus,
  permission: "public",
  effect: "reads",
  paged: true,
  options: {
    server: option.server({ all: true }).optional(),
    chart: metricOption.optional(),
    period: spanOption.optional(),
  },
  async run({ actor, args: { server, chart, period }, page }, services) {
    if (chart || period)
      return withChart(
        { actor, server, surface: "open" },
        { metric: chart ?? "all", span: period ?? "day" },
        services,
      );
    const fleet = await services.status.of(actor, server, page);
    const [only] = fleet.page.total === 1 ? fleet.page.items : [];
    if (only) return { embeds: [serverEmbed(only)], components: chartButtons(only, "open") };
    return { embeds: [fleetEmbed(fleet)], page: fleet.page };
  },
});

export const chartActions: Action[] = switchActions(
  "chart",
  (actor, [metric = "", span = "", server], services) => {
    const choice = { metric: metricOption.parse(metric, "chart"), span: spanOption.parse(span, "period") };
    return withChart({ actor, server, surface: "redraw" }, choice, services);
  },
);

import type { Actor } from "../src/core/actor.ts";
import { button, type Message, type Row, row } from "../src/discord/message.ts";
import { type Action, action, command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import type { MessageKey } from "../src/messages/catalogue.ts";
import { type ChartChoice, METRIC_CHOICES, METRICS, SPANS, type Span } from "../src/services/charts/chart.ts";
import type { Services } from "../src/services/index.ts";
import type { ServerStatus } from "../src/services/servers/status.ts";
import { fleetEmbed, serverEmbed } from "./views/status.ts";

/** Under a public message a press opens a chart for the presser alone. Under that one, it redraws it. */
const OPEN = "chart.open";
const REDRAW = "chart.redraw";

const SPAN_LABELS: Readonly<Record<Span, MessageKey>> = {
  day: "chartButtonDay",
  week: "chartButtonWeek",
  wipe: "chartButtonWipe",
};

const metricOption = option.choice("Add a chart of this", METRIC_CHOICES);
const spanOption = option.choice("What the chart covers. The default is a day", SPANS);

function chartButtons({ server, words }: ServerStatus, name: string, shown?: ChartChoice): Row[] {
  const spans = SPANS.map((span) => {
    const value = `span:${shown?.metric ?? "all"}:${span}:${server.id}`;
    return button(name, value, words(SPAN_LABELS[span]), span === shown?.span ? "primary" : "secondary");
  });
  if (!shown) return [row(...spans.map((each) => ({ ...each, emoji: { name: "📈" } })))];
  const metrics = METRIC_CHOICES.map((metric) => {
    const label = words(metric === "all" ? "chartButtonAll" : METRICS[metric].key);
    return button(
      name,
      `metric:${metric}:${shown.span}:${server.id}`,
      label,
      metric === shown.metric ? "primary" : "secondary",
    );
  });
  return [row(...spans), row(...metrics)];
}

async function withChart(
  { actor, server, name }: { actor: Actor; server: string | undefined; name: string },
  choice: ChartChoice,
  { access, status, charts }: Services,
): Promise<Message> {
  const picked = await access.pick(actor, "public", server);
  const data = await charts.draw(picked, choice);
  const shown = status.describe(picked, picked.game.lastInfo);
  return {
    embeds: [{ ...serverEmbed(shown), image: { url: "attachment://chart.png" } }],
    files: [{ name: "chart.png", data }],
    components: chartButtons(shown, name, choice),
  };
}

export const status = command({
  name: "status",
  description: "Show how the servers are doing",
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
        { actor, server, name: OPEN },
        { metric: chart ?? "all", span: period ?? "day" },
        services,
      );
    const fleet = await services.status.of(actor, server, page);
    const [only] = fleet.page.total === 1 ? fleet.page.items : [];
    if (only) return { embeds: [serverEmbed(only)], components: chartButtons(only, OPEN) };
    return { embeds: [fleetEmbed(fleet)], page: fleet.page };
  },
});

const drawChart: Action["run"] = ({ actor, value }, services) => {
  const [, metric = "", span = "", server] = value.split(":");
  const choice = { metric: metricOption.parse(metric, "chart"), span: spanOption.parse(span, "period") };
  return withChart({ actor, server, name: REDRAW }, choice, services);
};

export const chartActions: Action[] = [
  action({ name: OPEN, permission: "public", effect: "reads", run: drawChart }),
  action({ name: REDRAW, permission: "public", effect: "reads", updates: true, run: drawChart }),
];

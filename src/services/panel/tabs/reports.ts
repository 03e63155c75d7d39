import { plural } from "../../../formats/text.ts";
import type { ReportDesk } from "../../reports/desk.ts";
import type { Tab, TabButton } from "../tab.ts";

export function reportsTab({ reportDesk }: { readonly reportDesk: ReportDesk }): Tab {
  return {
    id: "reports",
    icon: "🚩",
    name: "Reports",
    order: 400,
    group: "primary",
    permission: "moderation.reports",
    async render({ member, selected, page: wanted }) {
      const page = await reportDesk.list(member, undefined, wanted);
      const items = page.items.map(({ id, server, targetName, handler }) => ({
        id: String(id),
        label: `Report ${id}`,
        detail: [targetName ?? "feedback", server, ...(handler ? [`claimed by ${handler.name}`] : [])].join(
          ", ",
        ),
      }));
      const report = Number(selected);
      const buttons: TabButton[] = [
        { label: "Show", style: "primary", command: "reports show", options: { id: String(report) } },
        {
          label: "Claim",
          press: () =>
            reportDesk.claim(member, report, { takeOver: false }).then(() => `Report ${report} is yours.`),
        },
        {
          label: "Dismiss",
          press: () => reportDesk.dismiss(member, report).then(() => `Report ${report} is dismissed.`),
        },
      ];
      return {
        text: `${plural(page.total, "open report")}.`,
        items: { ...page, items },
        buttons: items.some(({ id }) => id === selected) ? buttons : [],
      };
    },
  };
}

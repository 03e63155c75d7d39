import type { Entry, History } from "../../history/history.ts";
import type { Tab, TabButton } from "../tab.ts";

function buttonsFor({ id, status, cancellable }: Entry): TabButton[] {
  const options = { id: String(id) };
  const cancel: TabButton = {
    label: "Cancel it",
    style: "danger",
    permission: "operations.cancel",
    command: "operations cancel",
    options,
  };
  const retry: TabButton = { label: "Try again", command: "operations retry", options };
  return [
    { label: "Show", style: "primary", command: "operations show", options },
    ...(status === "running" && cancellable ? [cancel] : []),
    ...(status === "failed" || status === "missed" ? [retry] : []),
  ];
}

function beginnings(server: string): TabButton[] {
  const options = { server };
  return [
    { label: "Check for updates", permission: "update.check", command: "update check", options },
    { label: "Update", permission: "update.start", command: "update now", options },
    { label: "Back up", permission: "backup.create", command: "backup create", options },
    { label: "Coming wipes", permission: "wipe.view", command: "wipe list", options },
  ];
}

export function operationsTab({ operationHistory }: { readonly operationHistory: History }): Tab {
  return {
    id: "operations",
    icon: "🔧",
    name: "Operations",
    order: 200,
    group: "primary",
    permission: "operations.view",
    perServer: true,
    async render({ member, server = "", selected, page: wanted }) {
      const page = await operationHistory.list(member, server, wanted);
      const items = page.items.map(({ id, headline }) => ({
        id: String(id),
        label: `Operation ${id}`,
        detail: headline,
      }));
      const picked = page.items.find(({ id }) => String(id) === selected);
      return {
        text: page.total === 0 ? "None has run yet." : undefined,
        items: { ...page, items },
        buttons: [...(picked ? buttonsFor(picked) : []), ...beginnings(server)],
      };
    },
  };
}

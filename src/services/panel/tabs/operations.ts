import type { Operations } from "../../../orchestrator/operations.ts";
import type { Access } from "../../access/access.ts";
import type { Tab } from "../tab.ts";

export function operationsTab({
  access,
  operations,
}: {
  readonly access: Access;
  readonly operations: Operations;
}): Tab {
  return {
    ...{
      id: "operations",
      icon: "🔧",
      name: "Operations",
      order: 200,
      group: "primary",
      permission: "restart.status",
    },
    async render({ member }) {
      const servers = access.serversFor(member, "restart.status").map(({ id }) => id);
      const running = (await operations.running()).filter(({ server }) => servers.includes(server));
      return {
        items: running.map(({ id, kind, server }) => ({
          id: String(id),
          label: `${operations.titleOf(kind)} ${id}`,
          detail: server,
        })),
      };
    },
  };
}

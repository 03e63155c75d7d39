import { type Scene, setAll } from "../scene.ts";

export const moderation: Scene = {
  hints: ["/whois goblin", "/ban LowGradeFuel reason:cheating", "/report Boomer reason:flying over the base"],
  async prepare({ config }) {
    const presets = {
      cheating: { reason: "Cheating" },
      toxic: { reason: "Abuse in chat", durations: ["1h", "1d", "7d"] },
    };
    setAll(config, ["moderation"], { presets });
    // The crowd never stops talking, and would bury the prompt.
    config.set(["servers", "main", "chat", "relay"], []);
    return undefined;
  },
};

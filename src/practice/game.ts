import { EventEmitter } from "node:events";
import { join } from "node:path";
import { tokenize } from "./tokenize.ts";

export interface PracticePlayer {
  readonly id: string;
  readonly name: string;
  readonly address: string;
  readonly joinedAt: number;
}

export interface Output {
  readonly type: "Generic" | "Warning" | "Error" | "Chat" | "Report";
  readonly text: string;
}

/** Returns the text of the last frame. Undefined sends none. */
export type Handler = (args: string[], raw: string) => string | undefined;

interface PracticeEvents {
  /** In this order, at each boot. */
  configure: [];
  load: [];
  ready: [];
  /** Output that no RCON command caused. */
  output: [Output];
  /** Before each line from RCON is run. */
  command: [line: string];
  /** A listener refuses the player by giving a reason. */
  admit: [PracticePlayer, refuse: (reason: string) => void];
  join: [PracticePlayer];
  writeConfig: [];
  exit: [];
}

/** Adds commands and behaviour to the game. */
export type PracticeModule = (game: PracticeGame) => void;

/** A stand-in for a Rust server: its console, its variables and its players. Modules give it the rest. */
export class PracticeGame extends EventEmitter<PracticeEvents> {
  readonly players = new Map<string, PracticePlayer>();
  readonly history: (Output & { readonly time: number })[] = [];
  readonly bootedAt: number = Date.now();
  /** The first half of a boot leaves commands waiting, and the second answers them. */
  phase: "generating" | "loading" | "ready" | "frozen" = "generating";
  saveCreatedAt: Date | undefined;
  entities = 0;
  restarting = false;
  readonly #convars = new Map<string, string>();
  readonly #commands = new Map<string, Handler>();
  #requester: ((output: Output) => void) | undefined;

  constructor(
    readonly directory: string,
    readonly switches: ReadonlyMap<string, string>,
  ) {
    super();
    this.setMaxListeners(0);
    this.convar("server.identity", "my_server_identity");
  }

  /** A path in the folder of this server's identity. */
  path(...segments: string[]): string {
    return join(this.directory, "server", this.get("server.identity"), ...segments);
  }

  command(name: string, handler: Handler): void {
    this.#commands.set(name.includes(".") ? name : `global.${name}`, handler);
  }

  convar(name: string, initial: string | number | boolean): void {
    const set = (value: string): void => {
      const truth = /^(1|true|t|yes|y)$/i.test(value) ? "True" : "False";
      this.#convars.set(
        name,
        typeof initial === "string"
          ? value
          : typeof initial === "number"
            ? String(Number(value) || 0)
            : truth,
      );
    };
    set(this.switches.get(name) ?? String(initial));
    this.command(name, ([value]) => {
      if (value !== undefined) set(value);
      return `${name}: "${this.get(name)}"`;
    });
  }

  get(name: string): string {
    return this.#convars.get(name) ?? "";
  }

  number(name: string): number {
    return Number(this.get(name));
  }

  isOn(name: string): boolean {
    return this.get(name) === "True";
  }

  /** What a command prints goes only to the console that ran it. */
  log(text: string, type: Output["type"] = "Generic"): void {
    if (type !== "Chat" && type !== "Report")
      this.history.push({ type, text, time: Math.floor(Date.now() / 1000) });
    if (this.history.length > 2000) this.history.splice(0, 1000);
    if (this.#requester) this.#requester({ type, text });
    else this.emit("output", { type, text });
  }

  /** An unknown command is met with silence. */
  run(line: string, requester?: (output: Output) => void): string | undefined {
    const [, typed = "", raw = ""] = /^([^ ]*) ?(.*)$/s.exec(line.trim()) ?? [];
    const name = typed.toLowerCase();
    const handler =
      this.#commands.get(name.includes(".") ? name : `global.${name}`) ??
      (name.includes(".") ? undefined : [...this.#commands].find(([full]) => full.endsWith(`.${name}`))?.[1]);
    const outer = this.#requester;
    this.#requester = requester ?? outer;
    try {
      return handler?.(tokenize(raw), raw);
    } finally {
      this.#requester = outer;
    }
  }

  /** The config files run first and the command line again after them, so that it wins. */
  async boot(): Promise<void> {
    this.emit("configure");
    for (const [name, value] of this.switches) if (this.#convars.has(name)) this.run(`${name} "${value}"`);
    const half = (): Promise<void> =>
      new Promise((resolve) => setTimeout(resolve, this.number("practice.bootms") / 2));
    await half();
    this.phase = "loading";
    this.emit("load");
    await half();
    this.phase = "ready";
    this.log("Server startup complete");
    this.emit("ready");
  }
}

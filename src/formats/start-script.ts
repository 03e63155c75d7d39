/** What a Rust server's start script says about it. */
export interface ScriptFacts {
  readonly port: number | undefined;
  readonly password: string | undefined;
  readonly identity: string | undefined;
  readonly webRcon: boolean;
}

const WORD = String.raw`"[^"\n]*"|'[^'\n]*'|[^\s"';&|]+`;
const ASSIGNMENT = new RegExp(
  String.raw`^[ \t]*(?:export[ \t]+|@?set[ \t]+)?(?:"(\w+)=([^"\n]*)"|(\w+)=(${WORD}))`,
  "gim",
);

/** Undefined if the word depends on something that only running the script would tell. */
function expand(word: string, variables: ReadonlyMap<string, string | undefined>): string | undefined {
  if (word.startsWith("'")) return word.slice(1, -1);
  let known = !/\$\(|`/.test(word);
  const text = word
    .replace(/^"|"$/g, "")
    .replace(/\$\{(\w+)(?::?-([^}]*))?\}|\$(\w+)|%(\w+)%/g, (_, braced, fallback, bare, batch) => {
      const value: string | undefined = variables.get((braced ?? bare ?? batch).toLowerCase()) ?? fallback;
      known &&= value !== undefined;
      return value ?? "";
    });
  return known ? text : undefined;
}

/** Reads a shell script, a batch file or LinuxGSM's config, without running it. */
export function readStartScript(script: string): ScriptFacts {
  const text = script.replace(/^[ \t]*(#|::|@?rem\b).*$/gim, "").replace(/[\\^`]\r?\n/g, " ");
  const variables = new Map<string, string | undefined>();
  for (const [, quotedName, quotedValue, name, value] of text.matchAll(ASSIGNMENT)) {
    variables.set((quotedName ?? name ?? "").toLowerCase(), expand(quotedValue ?? value ?? "", variables));
  }
  // Of two equal switches, the game takes the first.
  const switchOf = (name: string): string | undefined => {
    const word = new RegExp(String.raw`\s[+-]${name.replace(".", "\\.")}\s+(${WORD})`, "i").exec(text)?.[1];
    return word === undefined ? undefined : expand(word, variables);
  };
  const port = Number(switchOf("rcon.port") ?? variables.get("rconport")) || Number(switchOf("server.port"));
  return {
    port: Number.isInteger(port) && port > 0 && port < 65_536 ? port : undefined,
    password: (switchOf("rcon.password") ?? variables.get("rconpassword")) || undefined,
    identity: switchOf("server.identity"),
    webRcon: !/^(0|false)$/i.test(switchOf("rcon.web") ?? variables.get("rconweb") ?? ""),
  };
}

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { resolve } from "node:path";
import type { Client } from "ssh2";
import type { SshConfig } from "../../config/remote-hosts.ts";
import { SECOND } from "../../core/clock.ts";
import { codeOf, messageOf } from "../../core/errors.ts";
import { authority } from "../../core/ports.ts";
import { Refusal } from "../../core/refusal.ts";
import { decodeText } from "../../formats/text-file.ts";
import { HostAway } from "../away.ts";

/** As `ssh-keygen -l` prints it. */
function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
}

function unpinned({ host, port, hostKey }: SshConfig, seen: string): Refusal {
  const compare = "Compare it with what ssh-keygen -lf /etc/ssh/ssh_host_ed25519_key.pub prints there";
  const cause =
    hostKey.length === 0
      ? `The host key of ${authority(host, port)} is not pinned yet. It showed ${seen}.`
      : `The host key of ${authority(host, port)} has changed: it showed ${seen}. It may be another machine.`;
  return new Refusal("invalid_config", `${cause} ${compare}, and if they agree, put it in host.ssh.hostKey.`);
}

async function privateKeyOf({ key, keyFile }: SshConfig, base: string): Promise<string | undefined> {
  if (!keyFile) return key?.replaceAll("\\n", "\n");
  const path = resolve(base, keyFile.replace(/^~(?=[/\\])/, homedir()));
  const data = await readFile(path).catch((error: unknown) => {
    throw new Refusal("invalid_config", `The key file ${path} cannot be read (${codeOf(error)}).`);
  });
  return decodeText(data, path).text;
}

/** Logs in. No password or signature is sent to a machine whose key is not pinned. */
export async function connect(config: SshConfig, base: string): Promise<Client> {
  const { host, port, user, password, passphrase } = config;
  const { default: ssh2 } = await import("ssh2");
  // A key that was pasted has often gained spaces or other line ends.
  const privateKey = (await privateKeyOf(config, base))
    ?.split(/\r\n?|\n/)
    .map((line) => line.trim())
    .join("\n")
    .trim();
  const parsed = privateKey === undefined ? undefined : ssh2.utils.parseKey(privateKey, passphrase);
  if (parsed instanceof Error || parsed?.isPrivateKey() === false) {
    const cause = parsed instanceof Error ? parsed.message : "It is the public half";
    throw new Refusal(
      "invalid_config",
      `The SSH key cannot be used. ${cause}. Check it and host.ssh.passphrase.`,
    );
  }

  return new Promise((resolve, reject) => {
    const client = new ssh2.Client();
    const address = authority(host, port);
    let stranger: string | undefined;
    const refusalFor = (error: Error & { level?: string }): Refusal => {
      if (stranger) return unpinned(config, stranger);
      if (error.level !== "client-authentication")
        return new HostAway(`${address} cannot be reached over SSH: ${codeOf(error) ?? messageOf(error)}.`);
      return new Refusal(
        "host_failed",
        `${address} refused the login of ${user}. Check the key or the password.`,
      );
    };
    client
      .on("ready", () => resolve(client.setNoDelay(true)))
      .on("error", (error) => {
        reject(refusalFor(error));
        client.destroy();
      })
      .on("close", () => reject(refusalFor(new Error("it hung up"))))
      .on("keyboard-interactive", (_name, _words, _language, prompts, answer) =>
        answer(prompts.map(() => password ?? "")),
      )
      .connect({
        ...{ host, port, username: user, privateKey, passphrase, password },
        tryKeyboard: password !== undefined,
        readyTimeout: 20 * SECOND,
        keepaliveInterval: 10 * SECOND,
        hostVerifier(key: Buffer): boolean {
          const seen = fingerprintOf(key);
          stranger = config.hostKey.includes(seen) ? undefined : seen;
          return stranger === undefined;
        },
      });
  });
}

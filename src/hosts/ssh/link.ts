import type { Client, SFTPWrapper } from "ssh2";
import type { SshConfig } from "../../config/remote-hosts.ts";
import { SECOND } from "../../core/clock.ts";
import { authority } from "../../core/ports.ts";
import { Refusal } from "../../core/refusal.ts";
import { Slots } from "../../core/slots.ts";
import { HostAway } from "../away.ts";
import { connect } from "./connect.ts";

export interface Session {
  readonly client: Client;
  readonly sftp: SFTPWrapper;
  /** The folder that the login starts in. */
  readonly home: string;
}

const IDLE = 30 * SECOND;

/** One of ssh2's calls, as a promise. */
export function ask<Result = void>(
  call: (done: (error: Error | null | undefined, result?: Result) => void) => unknown,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    call((error, result) => (error ? reject(error) : resolve(result as Result)));
  });
}

/** One login to a machine, made when it is needed and ended when it has been idle. */
export class Link {
  readonly address: string;
  /** Two writes of one file would share its partial copy. */
  readonly writes: Slots = new Slots(1);
  readonly #calls = new Set<(away: HostAway) => void>();
  #session: Promise<Session> | undefined;
  #idle: NodeJS.Timeout | undefined;

  constructor(
    readonly config: SshConfig,
    private readonly base: string,
  ) {
    this.address = authority(config.host, config.port);
  }

  /** Fails with `HostAway` as soon as the connection is lost, since ssh2 leaves some calls unanswered then. */
  async use<Result>(act: (session: Session) => Promise<Result>): Promise<Result> {
    clearTimeout(this.#idle);
    this.#session ??= this.#open();
    const session = this.#session;
    let cutOff = (_: HostAway): void => undefined;
    try {
      return await new Promise((resolve, reject) => {
        cutOff = reject;
        this.#calls.add(cutOff);
        session.then(act).then(resolve, reject);
      });
    } finally {
      this.#calls.delete(cutOff);
      clearTimeout(this.#idle);
      if (this.#calls.size === 0) this.#idle = setTimeout(() => this.close(), IDLE).unref();
    }
  }

  close(): void {
    void this.#session?.then(
      ({ client }) => client.destroy(),
      () => undefined,
    );
    this.#session = undefined;
    for (const cutOff of this.#calls) cutOff(new HostAway(`The SSH connection to ${this.address} was lost.`));
  }

  #open(): Promise<Session> {
    const lost = (): void => {
      if (this.#session === opening) this.close();
    };
    const opening = connect(this.config, this.base).then(async (client): Promise<Session> => {
      client.on("error", lost).on("end", lost).on("close", lost);
      try {
        const sftp = await ask<SFTPWrapper>((done) => client.sftp(done));
        sftp.on("error", lost).on("end", lost);
        return { client, sftp, home: await ask<string>((done) => sftp.realpath(".", done)) };
      } catch {
        client.destroy();
        throw new Refusal("host_failed", `${this.address} lets ${this.config.user} in, but offers no SFTP.`);
      }
    });
    opening.catch(() => {
      if (this.#session === opening) this.#session = undefined;
    });
    return opening;
  }
}

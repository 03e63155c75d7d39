import { decodePacket, type Packet } from "rcon-client/lib/packet.js";
import { ENGLISH } from "../messages/catalogue.ts";
import { LARGEST_REPLY } from "./session.ts";

const SIZE_FIELD = 4;
const SMALLEST = 10;

/** Cuts a TCP stream into Source RCON packets. Unlike the library's splitter, it distrusts the size field. */
export class PacketReader {
  #waiting: Buffer = Buffer.alloc(0);

  /** Throws on a size that no packet can have, after which the stream has no boundaries left to find. */
  push(chunk: Buffer): Packet[] {
    this.#waiting = Buffer.concat([this.#waiting, chunk]);
    const packets: Packet[] = [];
    while (this.#waiting.length >= SIZE_FIELD) {
      const size = this.#waiting.readInt32LE(0);
      if (size < SMALLEST || size > LARGEST_REPLY) throw new Error(ENGLISH.causeNotSourceRcon);
      if (this.#waiting.length < SIZE_FIELD + size) break;
      packets.push(decodePacket(this.#waiting.subarray(0, SIZE_FIELD + size)));
      this.#waiting = this.#waiting.subarray(SIZE_FIELD + size);
    }
    return packets;
  }

  /** What is left of a packet that promised more bytes than came, if it ends the way a packet does. */
  takeShort(): Packet | undefined {
    const bytes = this.#waiting;
    if (bytes.length < SIZE_FIELD + SMALLEST || bytes.readUInt16LE(bytes.length - 2) !== 0) return undefined;
    this.#waiting = Buffer.alloc(0);
    bytes.writeInt32LE(bytes.length - SIZE_FIELD, 0);
    return decodePacket(bytes);
  }
}

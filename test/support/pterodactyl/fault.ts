/** An error as the panel reports it. */
export class Fault extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    detail: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(detail);
  }
}

export const nodeFault = (status: number, detail: string) =>
  new Fault(status, "DaemonConnectionException", detail);

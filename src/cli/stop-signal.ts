/** Resolves at Ctrl+C or a supervisor's request to stop. Asking again later ends the process at once. */
export function stopRequested(): Promise<void> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      process.on(signal, () => {
        firstAt ??= Date.now();
        // npm passes on the same Ctrl+C that the terminal has already sent.
        if (Date.now() - firstAt > 1000) process.exit(1);
        resolve();
      });
    }
  });
}

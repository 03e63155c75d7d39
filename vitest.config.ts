import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    setupFiles: "test/support/setup.ts",
    // Most tests wait on other processes, so more workers than cores still pays.
    maxWorkers: 3,
    // Loading the whole product takes seconds, so a worker does it once and not for each file.
    isolate: false,
    unstubEnvs: true,
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 45_000, interval: 25 } },
  },
});

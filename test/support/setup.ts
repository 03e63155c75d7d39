// This file runs before each test file, and what it imports runs once in each worker.
import fc from "fast-check";
import "./loopback-only.ts";

fc.configureGlobal({
  seed: Number(process.env.SEED ?? 20_261_221),
  numRuns: Number(process.env.RUNS ?? 200),
});

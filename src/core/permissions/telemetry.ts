export const telemetry = {
  "telemetry.view": "Read and search telemetry, its errors and its quarantine.",
  "telemetry.resolve": "Mark an error as resolved.",
  "telemetry.export": "Download raw telemetry.",
  "telemetry.manage": "Replay quarantined events, and rebuild the figures from the raw events.",
  "telemetry.erase": "Erase all that one install has sent.",
} as const;

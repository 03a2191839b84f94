// Outcomes of an SDK run, for the tests of what is rendered from them.

export const breakingChange = (more) => ({
  isPresent: false,
  isChecked: true,
  earnsLabel: false,
  isSuppressed: false,
  items: [],
  presentSuppressions: [],
  absentSuppressions: [],
  ...more,
});

export const packageOutcome = (more) => ({
  packageName: "p",
  result: "succeeded",
  paths: ["sdk/p"],
  notes: [],
  readmeMd: [],
  typespecProject: [],
  artifactPaths: [],
  breaking: breakingChange(),
  ...more,
});

export const runOutcome = (more) => ({
  formatVersion: 1,
  sdkName: "js",
  startedAt: 1,
  batch: { number: 1, of: 1 },
  result: "succeeded",
  notes: [],
  packages: [],
  ...more,
});

export const diffSummary = (more) => ({
  added: 0,
  changed: 0,
  removed: 0,
  insertions: 0,
  deletions: 0,
  files: [],
  ...more,
});

/** Such as `["line1", "line2"]`. */
export const numbered = (word, length) => Array.from({ length }, (_, i) => `${word}${i + 1}`);

// Every instrumented file imports this. It tells Stryker's switches which mutant is on, and records which ones run.
// It speaks through files, because tests start the product with a bare environment. The sandbox fills in the folder.
const FOLDER = "CONTROL_FOLDER";
const { appendFileSync, readFileSync } = process.getBuiltinModule("node:fs");

const activeMutant = readFileSync(`${FOLDER}/active`, "utf8");
const reached = new Set();
const recorder = new Proxy(
  {},
  {
    set(_, id) {
      if (!reached.has(id)) appendFileSync(`${FOLDER}/reached`, `${id}\n`);
      reached.add(id);
      return true;
    },
  },
);

globalThis.__stryker__ ??= {
  activeMutant,
  mutantCoverage: { static: activeMutant ? {} : recorder, perTest: {} },
  forgetReached: () => reached.clear(),
};

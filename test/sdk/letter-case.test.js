import assert from "node:assert/strict";
import { join } from "node:path";
import { git } from "../support/git.js";
import { sdkWorld } from "../support/sdk-world.js";

describe("a checkout that ignores letter case", () => {
  it("keeps a rename of letter case in the package's changes", async () => {
    const generate = ({ fs, output }) => {
      fs.renameSync("sdk/a/api.txt", "sdk/a/API.txt");
      output({ packages: [{ path: ["sdk/a"] }] });
    };
    const world = sdkWorld({ scripts: { generate } });
    git(world.sdk, "config", "core.ignorecase", "true");
    await world.run({ sdkFolder: join(world.root, "sdk") });
    assert.deepEqual(world.changes(), [["sdk/a/API.txt", "sdk/a/api.txt"]]);
  });
});

import { cases } from "../support/affected.js";
import { inFolder } from "../support/folders.js";

const UI = { "ui/package.json": { name: "ui" }, "ui/src/main.ts": "" };
const GO = { "go.mod": "module example.com/app\ngo 1.21\n", "main.go": "" };

cases("a package inside one of another language", { ...GO, ...UI, "ui/serve/files.go": "" }, [
  ["keeps its own source to itself", "ui/src/main.ts", "ui"],
  ["shares source in the outer one's language", "ui/serve/files.go", ". ui"],
  ["shares such source when it is deleted", { "ui/serve/files.go": null }, ". ui"],
  ["keeps source in a third language to itself", "ui/tool.py", "ui"],
]);

cases(
  "the outer package's source beside the inner one's manifest",
  inFolder("app", { ...GO, ...UI, "ui/embed.go": "" }),
  [
    ["selects the outer one", "app/ui/embed.go", "app app/ui"],
    ["builds the whole folder into the outer one", "app/ui/src/main.ts", "app app/ui"],
    ["does not make the inner one need the outer", "app/main.go", "app"],
  ],
);

cases("source inside several packages of its language", { ...GO, ...inFolder("app", { ...GO, ...UI }) }, [
  ["goes to the nearest", "app/ui/embed.go", "app app/ui"],
]);

cases("source beside a manifest of its own language", { ...GO, ...UI, "ui/go.mod": "module ui\n" }, [
  ["stays there", "ui/embed.go", "ui ui"],
]);

cases(
  "a tool's settings in the outer package's language",
  { "pyproject.toml": '[project]\nname = "app"', ...UI, "ui/gunicorn.conf.py": "" },
  [["do not build the folder into it", "ui/src/main.ts", "ui"]],
);

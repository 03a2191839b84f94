import { execSync } from "node:child_process";

execSync("npm ci --ignore-scripts --no-audit --no-fund", { stdio: "inherit" });

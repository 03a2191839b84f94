import { execSync } from "node:child_process";

execSync("npm pack --silent --ignore-scripts", { cwd: process.argv[2], stdio: "inherit" });

export { default as allCommands } from "./groups/all.ts";

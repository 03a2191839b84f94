export { allCommands } from "./catalog.ts";

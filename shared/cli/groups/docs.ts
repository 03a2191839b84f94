import { docsCheckCommand, docsIndexCommand, docsInitCommand } from "../../docs/index.ts";

export default [docsCheckCommand, docsIndexCommand, docsInitCommand];

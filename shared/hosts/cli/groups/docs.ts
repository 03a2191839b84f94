import { docsCheckCommand, docsIndexCommand, docsInitCommand } from "../../../checks/readme/index.ts";

export default [docsCheckCommand, docsIndexCommand, docsInitCommand];

import { changelogCommand } from "../../../checks/changelog/index.ts";

export default [changelogCommand];

import { affectedCommand } from "../../../repository/affected/index.ts";

export default [affectedCommand];

import { prMatrixCommand } from "../../../matrix/pull-request/index.ts";

export default [prMatrixCommand];

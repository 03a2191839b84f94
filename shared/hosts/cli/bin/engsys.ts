#!/usr/bin/env node
import { dispatch } from "../dispatch.ts";

dispatch(process.argv.slice(2));

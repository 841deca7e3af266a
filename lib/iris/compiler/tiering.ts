import type { Engine } from "../../sandbox/sandbox.ts";
import type { Code } from "../code/code.ts";

export function compileIfHot(_code: Code, _engine: Engine): void {}

// The `tools` option, and what can be checked of it with no schema library loaded.
import { isKeyword } from "../../iris/syntax/token.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import type { HostContext } from "../../sandbox/host.ts";
import { didYouMean } from "../../sandbox/suggest.ts";

/** A function for guests, with types that the checker and a model can read. */
export interface Tool {
  /** Tells a model what it does. */
  readonly description?: string;
  /** A JSON Schema or a Standard Schema, which the argument must fit before `run` is called. */
  readonly input?: object | boolean;
  /** The same, for what `run` gives. */
  readonly output?: object | boolean;
  /** As a host function, it may return a promise. Annotate `input` with the type that the schema gives. */
  run(this: HostContext, input: unknown): unknown;
}

const PARTS = ["description", "input", "output", "run"];
const BUILT_IN_NAMES = ["_", "Some", "None", "Ok", "Err"];

const refusal = (message: string): IrisError => new IrisError("TypeError", message);

function checkTool(name: string, tool: Tool): void {
  if (!/^[A-Za-z_]\w*$/.test(name) || isKeyword(name) || BUILT_IN_NAMES.includes(name)) {
    const rule = "use letters, digits and `_`, with no digit first, and no reserved word";
    throw refusal(`a script cannot call a tool named ${JSON.stringify(clip(name))}; ${rule}`);
  }
  if (typeof tool !== "object" || tool === null) throw refusal(`tools.${name} must be { ${PARTS.join(", ")} }`);
  // A misspelt `input` would leave the tool with no validation.
  const stray = Object.keys(tool).find((part) => !PARTS.includes(part));
  if (stray !== undefined) {
    const remedy = didYouMean(stray, PARTS) || `; a tool has ${PARTS.join(", ")}`;
    throw refusal(`tools.${name} cannot have \`${clip(stray)}\`${remedy}`);
  }
  if (typeof tool.run !== "function") throw refusal(`tools.${name}.run must be a function`);
  if (typeof (tool.description ?? "") !== "string") throw refusal(`tools.${name}.description must be a string`);
  for (const side of ["input", "output"] as const) {
    const schema: unknown = tool[side];
    const isObject = typeof schema === "object" && schema !== null && !Array.isArray(schema);
    if (isObject || schema === undefined || typeof schema === "boolean" || "~standard" in Object(schema)) continue;
    throw refusal(`tools.${name}.${side} must be a JSON Schema or a Standard Schema`);
  }
}

export function refuseSharedNames(tools: ReadonlyMap<string, unknown>, functions: ReadonlyMap<string, unknown>): void {
  for (const name of functions.keys()) {
    if (tools.has(name)) throw refusal(`\`${name}\` is in both \`tools\` and \`functions\`; rename one`);
  }
}

export function checkedTools(
  given: Readonly<Record<string, Tool>>,
  functions: ReadonlyMap<string, unknown>,
): ReadonlyMap<string, Tool> {
  const tools = new Map(Object.entries(given));
  for (const [name, tool] of tools) checkTool(name, tool);
  refuseSharedNames(tools, functions);
  return tools;
}

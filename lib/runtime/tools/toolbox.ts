// A runtime's tools with their schemas read: host functions that validate, and types for the guest.
import { ANY_DATA, type ToolType } from "../../iris/boundary/tools/data-type.ts";
import { HostTools } from "../../iris/guest/host-tools.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import type { HostFunction } from "../../sandbox/host.ts";
import { guarded } from "./guard.ts";
import type { Tool } from "./options.ts";
import type { Schema, Side } from "./schema.ts";
import { type Standard, standardSchema } from "./standard-schema.ts";

type Functions = ReadonlyMap<string, HostFunction>;

async function schemaOf(name: string, tool: Tool, side: Side): Promise<Schema | undefined> {
  const given = tool[side];
  if (given === undefined) return undefined;
  try {
    if ("~standard" in Object(given)) return standardSchema((given as { "~standard": Standard })["~standard"], side);
    return await (await import("./json-schema.ts")).jsonSchema(given);
  } catch (cause) {
    throw new IrisError("TypeError", `tools.${name}.${side} is not a usable schema: ${messageOf(cause)}`, { cause });
  }
}

export class Toolbox {
  private constructor(
    /** For the guest. */
    readonly table: HostTools,
    /** The tools, and the runtime's other host functions. */
    private readonly functions: Functions,
  ) {}

  static async open(tools: ReadonlyMap<string, Tool>, others: Functions): Promise<Toolbox> {
    const types = new Map<string, ToolType>();
    const functions = new Map(others);
    for (const [name, tool] of tools) {
      const [input, output] = [await schemaOf(name, tool, "input"), await schemaOf(name, tool, "output")];
      types.set(name, { input: input?.type ?? ANY_DATA, output: output?.type ?? ANY_DATA });
      functions.set(name, guarded(name, tool, input, output));
    }
    return new Toolbox(new HostTools(types), functions);
  }

  /** All the host functions of a plugin that has `own`. */
  functionsWith(own: Functions | undefined): Functions {
    if (own === undefined) return this.functions;
    return new Map([...this.functions, ...own]);
  }
}

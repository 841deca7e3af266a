// Schemas of any library that follows https://standardschema.dev. Each validates with its own code.
import { ANY_DATA, type DataType } from "../../iris/boundary/tools/data-type.ts";
import { clip } from "../../sandbox/errors.ts";
import { readSchema } from "./read-schema.ts";
import type { Schema, Side, Verdict } from "./schema.ts";

interface Outcome {
  readonly value?: unknown;
  readonly issues?: readonly {
    readonly message: string;
    readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
  }[];
}

export interface Standard {
  readonly version: number;
  readonly vendor: string;
  validate(value: unknown): Outcome | Promise<Outcome>;
  readonly jsonSchema?: Record<Side, (options: { target: string; libraryOptions?: object }) => unknown>;
}

/** By default, Zod gives up on a whole schema for one part that JSON cannot describe, such as a transform's result. */
const LIBRARY_OPTIONS: ReadonlyMap<string, object> = new Map([["zod", { unrepresentable: "any" }]]);

function typeOf({ vendor, jsonSchema }: Standard, side: Side): DataType {
  if (jsonSchema === undefined) return ANY_DATA;
  for (const target of ["draft-2020-12", "draft-07"]) {
    try {
      return readSchema(jsonSchema[side]({ target, libraryOptions: LIBRARY_OPTIONS.get(vendor) }));
    } catch {
      // A converter throws for a draft or a schema that it does not support. Validation does not depend on it.
    }
  }
  return ANY_DATA;
}

function verdictOf({ value, issues }: Outcome): Verdict {
  if (!issues) return { value };
  return {
    issues: issues.map(({ message, path = [] }) => ({
      path: Array.from(path, (step) => typeof step === "object" ? step.key : step)
        .map((key) => typeof key === "number" ? key : String(key)),
      text: `: ${clip(message, 400)}`,
    })),
  };
}

/** The guest writes what an input schema takes, and reads what an output schema gives. */
export function standardSchema(standard: Standard, side: Side): Schema {
  if (standard?.version !== 1 || typeof standard.validate !== "function") {
    throw new Error("its `~standard` must have `version: 1` and a `validate` function");
  }
  return {
    type: typeOf(standard, side),
    needsPlainData: false,
    validate(_meter, value) {
      const outcome = standard.validate(value);
      return "then" in outcome ? Promise.resolve(outcome).then(verdictOf) : verdictOf(outcome);
    },
  };
}

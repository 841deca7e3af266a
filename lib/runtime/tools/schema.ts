// A tool's schema of either sort, ready for use.
import type { DataType } from "../../iris/boundary/tools/data-type.ts";
import type { Meter } from "../../sandbox/meter.ts";

export type Side = "input" | "output";

export interface Issue {
  readonly path: readonly (string | number)[];
  /** Follows the path directly: " is missing". */
  readonly text: string;
}

export type Verdict = { readonly value: unknown } | { readonly issues: readonly Issue[] };

export interface Schema {
  /** As the guest sees it. */
  readonly type: DataType;
  /** Whether it can judge only plain data, where another may want a Date or a Set as it is. */
  readonly needsPlainData: boolean;
  validate(meter: Meter, value: unknown): Verdict | Promise<Verdict>;
}

export type JsonObject = Readonly<Record<string, unknown>>;

export const isJsonObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The keys of a JSON Pointer such as `/lines/2`. */
export const keysOfPointer = (pointer: string): string[] =>
  pointer.split("/").slice(1).map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));

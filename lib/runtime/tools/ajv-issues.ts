// Of all that Ajv found in the alternatives that it tried, the one thing to mend, in IRIS's words.
import type { ErrorObject } from "ajv";
import { describeInput } from "../../iris/boundary/strict/from-host.ts";
import { KIND_NAMES, oneOf } from "../../iris/boundary/tools/data-type.ts";
import { clip } from "../../sandbox/errors.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import { KINDS } from "./read-schema.ts";
import { isJsonObject, type Issue, keysOfPointer } from "./schema.ts";

/** Each alternative has something to say, and alternatives nest. */
const MOST_ERRORS_READ = 1000;

interface Complaint {
  readonly keys: readonly string[];
  /** Among those at one depth. A wrong tag or kind is likely to come from an alternative that was never meant. */
  readonly rank: number;
  /** What would do instead, or else all that there is to say. */
  readonly wanted: readonly string[] | string;
  readonly found?: unknown;
}

const literals = (values: readonly unknown[]): string[] => values.map((value) => JSON.stringify(value));

/** Ajv looks at which fields a record has before it looks at a tag such as `kind: { const: "card" }`. */
function wrongTag({ data, parentSchema }: ErrorObject, keys: readonly string[]): Complaint | undefined {
  if (!isJsonObject(data)) return undefined;
  for (const [key, part] of Object.entries(parentSchema?.properties ?? {})) {
    if (!isJsonObject(part) || !Object.hasOwn(data, key)) continue;
    const tags = "const" in part ? [part.const] : part.enum;
    if (!Array.isArray(tags) || tags.length !== 1 || Object(tags[0]) === tags[0] || tags[0] === data[key]) continue;
    return { keys: [...keys, key], rank: 0, wanted: literals(tags), found: data[key] };
  }
}

function complaintOf(error: ErrorObject): Complaint {
  const { keyword, params, message, data: found, parentSchema } = error;
  const keys = keysOfPointer(error.instancePath);
  const aboutField = (key: string, wanted: string): Complaint =>
    wrongTag(error, keys) ?? { keys: [...keys, key], rank: 2, wanted };
  switch (keyword) {
    case "required":
      return aboutField(params.missingProperty, " is missing");
    case "additionalProperties":
    case "unevaluatedProperties": {
      const key = params.additionalProperty ?? params.unevaluatedProperty;
      return aboutField(key, ` is not a known field${didYouMean(key, Object.keys(parentSchema?.properties ?? {}))}`);
    }
    case "type":
      return { keys, rank: 1, wanted: [params.type].flat().map((type) => KIND_NAMES[KINDS.get(type)!]), found };
    case "const":
      return { keys, rank: 0, wanted: literals([params.allowedValue]), found };
    case "enum":
      return { keys, rank: params.allowedValues.length > 1 ? 2 : 0, wanted: literals(params.allowedValues), found };
    case "false schema":
      return { keys, rank: 2, wanted: " is not allowed" };
    case "oneOf":
    case "anyOf":
    case "if":
      return { keys, rank: -1, wanted: ` ${message}` };
    default:
      return { keys, rank: 2, wanted: ` ${clip(message!, 200)}` };
  }
}

function pathOf(root: unknown, keys: readonly string[]): Issue["path"] {
  let holder = root;
  return keys.map((key) => {
    const step = Array.isArray(holder) ? Number(key) : key;
    holder = Object(holder)[key];
    return step;
  });
}

export function issueOf(errors: readonly ErrorObject[], root: unknown): Issue {
  // Where several alternatives fit, what the others lack is beside the point.
  const ambiguity = errors.find(({ params }) => params.passingSchemas);
  const complaints = (ambiguity ? [ambiguity] : errors.slice(0, MOST_ERRORS_READ)).map(complaintOf);
  const best = complaints.reduce((a, b) => (b.keys.length - a.keys.length || b.rank - a.rank) > 0 ? b : a);
  const path = pathOf(root, best.keys);
  if (typeof best.wanted === "string") return { path, text: best.wanted };
  const here = complaints.filter(({ keys }) => keys.join("/") === best.keys.join("/"));
  const wanted = clip(oneOf(here.flatMap(({ wanted }) => typeof wanted === "string" ? [] : wanted)), 400);
  const remedy = typeof best.found === "bigint" ? ", which is too large for a JSON number" : "";
  return { path, text: ` must be ${wanted}, but it is ${describeInput(best.found)}${remedy}` };
}

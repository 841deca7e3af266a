// A fragment is one module, and its id is the hash of its meaning: the syntax tree without positions or comments, in
// which each import is replaced by the id of what it imports.
import { Buffer } from "node:buffer";
import { hashHex } from "../iris/programs/blake3.ts";
import { parseModule } from "../iris/syntax/parser.ts";
import type { Module } from "../iris/syntax/tree.ts";
import { decodeSource } from "../sandbox/decode.ts";
import { IrisError, messageOf } from "../sandbox/errors.ts";
import { isLoadable } from "./languages.ts";

const FORMAT = 1;
const POSITIONS = new Set(["start", "end", "at"]);
const IMPORT = /^(#[0-9a-f]{64}|stdlib\/\w+\.iris)$/;

export interface Fragment {
  /** The extension that picks its language. */
  readonly language: string;
  /** Text for IRIS, and bytes for the other languages. */
  readonly content: string | Uint8Array;
  /** For each import in order: `#` and an id, or the path of a built-in module, which belongs to the runtime. */
  readonly imports: readonly string[];
}

/** The parser bounds how deep this goes. */
function canonical(part: unknown): unknown {
  if (typeof part === "number" || typeof part === "bigint") {
    return { number: Object.is(part, -0) ? "-0" : String(part) };
  }
  if (typeof part !== "object" || part === null) return part;
  if (Array.isArray(part)) return part.map(canonical);
  const fields = Object.entries(part).filter(([key, value]) => value !== undefined && !POSITIONS.has(key));
  return Object.fromEntries(fields.sort(([a], [b]) => a < b ? -1 : 1).map(([key, value]) => [key, canonical(value)]));
}

function meaningOf({ capabilities, items }: Module): unknown {
  return canonical([capabilities, items.map((item) => item.kind === "import" ? { ...item, from: undefined } : item)]);
}

/** `syntax` saves parsing IRIS text again. */
export function fragmentId({ language, content, imports }: Fragment, syntax?: Module): string {
  const meaning = language === ".iris"
    ? meaningOf(syntax ?? parseModule(decodeSource("the fragment", content)))
    : hashHex(content);
  return hashHex(JSON.stringify([`iris fragment ${FORMAT}`, language, imports, meaning]));
}

export function encodeFragment({ language, content, imports }: Fragment): string {
  const body = typeof content === "string" ? { text: content } : { base64: Buffer.from(content).toString("base64") };
  return `${JSON.stringify({ format: FORMAT, language, imports, ...body })}\n`;
}

function parsedRecord(record: string): Fragment | { readonly format: number } {
  const { format, language, imports, text, base64 } = JSON.parse(record) ?? {};
  if (Number.isInteger(format) && format > FORMAT) return { format };
  const isWhole = format === FORMAT && typeof language === "string" && isLoadable(language) &&
    Array.isArray(imports) && imports.every((each) => typeof each === "string" && IMPORT.test(each)) &&
    typeof (text ?? base64) === "string";
  if (!isWhole) throw new Error("it is not a fragment's record");
  return { language, imports, content: text ?? new Uint8Array(Buffer.from(base64, "base64")) };
}

/** Refuses a record unless its content has the id that it is kept under. `place` is for the message. */
export function decodeFragment(id: string, record: string, place: string): Fragment {
  let parsed: ReturnType<typeof parsedRecord>;
  try {
    parsed = parsedRecord(record);
    if (!("format" in parsed) && fragmentId(parsed) !== id) throw new Error("its content has another hash");
  } catch (cause) {
    const message = `the fragment #${id} in ${place} is damaged: ${messageOf(cause)}; add its source again`;
    throw new IrisError("IoError", message, { cause });
  }
  if (!("format" in parsed)) return parsed;
  const versions = `has format ${parsed.format}, and this version reads format ${FORMAT}`;
  throw new IrisError("IoError", `the fragment #${id} in ${place} ${versions}; upgrade, or add its source again`);
}

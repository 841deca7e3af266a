// A fragment is one module, and its id is the hash of its meaning: the syntax tree without positions or comments, in
// which each import is replaced by the id of what it imports.
import { parsingModule } from "../../iris/syntax/parser.ts";
import type { Edition, Module } from "../../iris/syntax/tree.ts";
import { fromBase64, toBase64 } from "../../platform/base64.ts";
import { hashHex } from "../../platform/blake3.ts";
import { decodeSource } from "../../sandbox/decode.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import { Job, type Stages } from "../../sandbox/stages.ts";
import { isLoadable } from "../link/languages.ts";
import { encodingModule } from "./module-encoding.ts";

/** A record of format 2 also has an edition. Edition 1 is still written as format 1, which older versions can read. */
const FORMAT = 2;
const IMPORT = /^(#[0-9a-f]{64}|stdlib\/\w+\.iris)$/;

export interface Fragment {
  /** The extension that picks its language. */
  readonly language: string;
  /** Text for IRIS, and bytes for the other languages. */
  readonly content: string | Uint8Array;
  /** For each import in order: `#` and an id, or the path of a built-in module, which belongs to the runtime. */
  readonly imports: readonly string[];
  /** Of IRIS text that names none. By default, 1. */
  readonly edition?: Edition;
}

/** `syntax` saves parsing IRIS text again. */
export function* fragmentId({ language, content, imports, edition }: Fragment, syntax?: Module): Stages<string> {
  const meaning = language === ".iris"
    ? yield* encodingModule(syntax ?? (yield* parsingModule(decodeSource("the fragment", content), edition)))
    : JSON.stringify(hashHex(content));
  yield;
  return hashHex(`["iris fragment 1",${JSON.stringify(language)},${JSON.stringify(imports)},${meaning}]`);
}

export function encodeFragment({ language, content, imports, edition }: Fragment): string {
  const body = typeof content === "string" ? { text: content } : { base64: toBase64(content) };
  const head = edition === 2 ? { format: FORMAT, edition } : { format: 1 };
  return `${JSON.stringify({ ...head, language, imports, ...body })}\n`;
}

function parsedRecord(record: string): Fragment | { readonly format: number } {
  const { format, edition, language, imports, text, base64 } = JSON.parse(record) ?? {};
  if (Number.isInteger(format) && format > FORMAT) return { format };
  const isWhole = (format === 1 ? edition === undefined : format === FORMAT && edition === 2) &&
    typeof language === "string" && isLoadable(language) &&
    Array.isArray(imports) && imports.every((each) => typeof each === "string" && IMPORT.test(each)) &&
    typeof (text ?? base64) === "string";
  if (!isWhole) throw new Error("it is not a fragment's record");
  return { language, imports, edition, content: text ?? fromBase64(base64) };
}

/** Refuses a record unless its content has the id that it is kept under. `place` is for the message. */
export async function decodeFragment(id: string, record: string, place: string): Promise<Fragment> {
  let parsed: ReturnType<typeof parsedRecord>;
  try {
    parsed = parsedRecord(record);
    if (!("format" in parsed) && await new Job().run(fragmentId(parsed)) !== id) {
      throw new Error("its content has another hash");
    }
  } catch (cause) {
    const message = `the fragment #${id} in ${place} is damaged: ${messageOf(cause)}; add its source again`;
    throw new IrisError("IoError", message, { cause });
  }
  if (!("format" in parsed)) return parsed;
  const versions = `has format ${parsed.format}, and this version reads up to format ${FORMAT}`;
  throw new IrisError("IoError", `the fragment #${id} in ${place} ${versions}; upgrade, or add its source again`);
}

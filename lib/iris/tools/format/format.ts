import { decodeSource, detectEncoding } from "../../../sandbox/decode.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import { parseModule } from "../../syntax/parser.ts";
import type { Token } from "../../syntax/token.ts";
import type {
  CapabilityDeclaration,
  ClassItem,
  Edition,
  Expression,
  InstanceItem,
  Item,
  TypeItem,
} from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import { expression, fieldValue, letItem } from "./expressions.ts";
import { BREAK, type Doc, group, hug, indent, LINE, render } from "./layout.ts";
import { type Context, phrase } from "./phrases.ts";
import { Tokens } from "./tokens.ts";

const WIDTH = 100;

/** Lays out an IRIS module afresh. Throws a SyntaxError if it does not parse. */
export function formatModule(source: SourceFile, usual: Edition = 1): string {
  const { edition, header, capabilities, items } = parseModule(source, usual);
  const predicates = new Map<number, Expression>();
  forEachNode(items, (node) => node.kind === "refined" && predicates.set(node.start, node.predicate));

  const tokens = new Tokens(source, edition);
  const context: Context = {
    tokens,
    predicate(start) {
      const predicate = predicates.get(start);
      return predicate && (() => expression(context, predicate));
    },
  };
  const opening = header ? [phrase(context, reaching(header.end)), BREAK] : "";
  const docs = [...capabilities, ...items].map((item) => [tokens.paragraph(), declaration(context, item), BREAK]);
  return render([opening, docs, tokens.commentsBefore()], WIDTH);
}

/** Decoding drops a byte-order mark, a `#!` line and carriage returns; a file keeps those, and its encoding. */
export function formatSaved(
  name: string,
  bytes: Uint8Array,
  usual: Edition,
): { content: Uint8Array; changed: boolean } {
  let text = formatModule(decodeSource(name, bytes), usual);
  const encoding = detectEncoding(bytes);
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const [, mark, shebang] = /^(\uFEFF?)(#!.*)?/.exec(before)!;
  if (shebang) text = `${shebang}\n${text}`;
  if (before[before.indexOf("\n") - 1] === "\r") text = text.replaceAll("\n", "\r\n");
  return { content: encoded(mark + text, encoding), changed: mark + text !== before };
}

function encoded(text: string, encoding: string): Uint8Array {
  if (encoding === "utf-8") return new TextEncoder().encode(text);
  const units = new DataView(new ArrayBuffer(2 * text.length));
  for (let at = 0; at < text.length; at++) units.setUint16(2 * at, text.charCodeAt(at), encoding === "utf-16le");
  return new Uint8Array(units.buffer);
}

const reaching = (offset: number) => (token: Token): boolean => token.start >= offset;

function declaration(context: Context, item: Item | CapabilityDeclaration): Doc {
  const { tokens } = context;
  switch (item.kind) {
    case "let":
      return letItem(context, item);
    case "type":
      return typeItem(context, item);
    case "val":
      return [tokens.take(), " ", signature(context, item.end)];
    case "class":
    case "instance":
      return classOrInstance(context, item);
    case "import":
    case "allow":
    case "deny":
      return phrase(context, reaching(item.end));
    default:
      return item satisfies never;
  }
}

/** `name : Type`. */
function signature(context: Context, end: number): Doc {
  const { tokens } = context;
  const head = [tokens.take(), " ", tokens.take(), " "];
  return [head, phrase(context, (token) => token.start >= end || token.kind === ",")];
}

function typeItem(context: Context, item: TypeItem): Doc {
  const { tokens } = context;
  const head = [phrase(context, (token) => token.kind === "="), " ", tokens.take()];
  switch (item.body.kind) {
    case "alias":
    case "merge":
      return [head, hug(phrase(context, reaching(item.end)))];
    case "sum": {
      // A bar before the first constructor asks for one a line.
      const space = tokens.at("|") && item.body.variants.length > 1 ? BREAK : LINE;
      const variants = item.body.variants.map(() => [
        space,
        tokens.at("|") ? [tokens.take(), " "] : "",
        phrase(context, (token) => token.start >= item.end || token.kind === "|"),
      ]);
      return [head, group(indent(variants))];
    }
    default:
      return item.body satisfies never;
  }
}

function classOrInstance(context: Context, item: ClassItem | InstanceItem): Doc {
  const { tokens } = context;
  const head = phrase(context, reaching(item.methods[0].name.start));
  const methods = item.methods.map((method, index) => [
    BREAK,
    tokens.paragraph(),
    "value" in method
      ? fieldValue(context, method)
      : signature(context, item.methods[index + 1]?.name.start ?? item.end),
    tokens.at(",") ? tokens.take() : "",
  ]);
  return [head, indent(methods)];
}

// Writes docs/reference.md from the table of primitives and the source of the standard library.
import { writeFileSync } from "node:fs";
import type { Primitive } from "../lib/iris/primitives/primitive.ts";
import { primitiveGroups } from "../lib/iris/primitives/table.ts";
import { STDLIB_MODULES, stdlibSource } from "../lib/iris/stdlib/index.ts";
import { parseModule } from "../lib/iris/syntax/parser.ts";
import type { Item, Module, Span } from "../lib/iris/syntax/tree.ts";
import { SourceFile } from "../lib/sandbox/source.ts";

export const REFERENCE_PAGE: URL = new URL("../docs/reference.md", import.meta.url);

const PRIMITIVES = `Primitives need no import, and any definition may shadow one.

- In a type, \`Any\` is any value, \`Number\` any number, and a lower-case name a type variable.
- **Cost** is how the steps grow with the size of the arguments: \`sorting\` is n log n, and \`callbacks\` is linear plus what the function costs. See [limits](limits.md).
- **Needs** is the [capability](capabilities.md) that must be granted.
- **Code** is the opcode of its node in a [graph](programs.md), or the tag of an effect.`;

const LIBRARY =
  `The library is part of the package: \`import "stdlib/list_ops.iris" as List\` brings in \`reverse\`, which is also \`List.reverse\`. No two modules share a name. Data comes first and functions last, except in folds.`;

/** What a module's one-line comments have no room for. */
const NOTES: Readonly<Record<string, string>> = {
  json: `| JSON | Parsed as | Also printed from |
|---|---|---|
| object | State. The last of a repeated key wins, and keys print sorted | A constructor, as \`{"tag": "Some", "value": 1}\` |
| array | List | A struct, whose field names are gone at run time; Bytes |
| number with no point or exponent | Int, exactly; Nat from 2^63 up to 2^64; else Float64 | A comparison, which is 1 or 0 |
| any other number, and \`-0\` | Float64, which prints with a point or an exponent | Float32 |
| string | String. A lone surrogate becomes U+FFFD | |
| \`true\`, \`false\` | Bool | |
| \`null\` | \`()\`. An empty list that an operation gave prints as \`[]\` | |

Printing NaN, an infinity or a function is a \`TypeError\`. Both directions are metered as they go, and take any depth.`,
  file_ops:
    `Importing it adds \`FileRead\`, \`FileStat\` and \`FileWrite\` to \`plugin.requires\`, unless your module narrows them with \`allow\`.`,
};

const code = (text: string): string => `\`${text}\``;
const hex = (byte: number): string => `0x${byte.toString(16).toUpperCase().padStart(2, "0")}`;
const linkTo = (heading: string, text = heading): string =>
  `[${text}](#${heading.toLowerCase().replace(/[^\w ]/g, "").replaceAll(" ", "-")})`;
const moduleHeading = (name: string): string => `stdlib/${name}.iris`;

/** Leaves out a column that is empty in every row. */
function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const columns = [...headings.keys()].filter((column) => rows.some((row) => row[column] !== ""));
  const line = (cells: readonly string[]): string =>
    `| ${columns.map((column) => cells[column].replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(headings), `${"|---".repeat(columns.length)}|`, ...rows.map(line)].join("\n");
}

function primitiveRow(
  { name, aliases = [], type, doc, cost, capability = [], opcode, effectTag }: Primitive,
): string[] {
  const number = effectTag !== undefined ? `tag ${hex(effectTag)}` : opcode !== undefined ? hex(opcode) : "";
  const needs = [capability].flat().map(code).join(" or ");
  return [[name, ...aliases].map(code).join(", "), code(type), doc, cost, needs, number];
}

function libraryRows(module: Module, item: Item): string[][] {
  const textOf = ({ start, end }: Span): string => module.source.text.slice(start, end);
  const comment = module.comments.find(({ end }) => end + 1 === item.start);
  if (comment === undefined) throw module.source.error("SyntaxError", "this needs a comment above it", item.start);
  const doc = textOf(comment).replace(/^-- /, "");
  if (item.kind !== "let") return [[code(textOf(item)), "", doc]];
  return item.definitions.map(({ name, params, type, requires }) => [
    code([name.text, ...params.map(textOf)].join(" ")),
    type === undefined ? "" : code(textOf(type)),
    [doc, ...requires.map((clause) => `Requires ${code(textOf(clause))}.`)].join(" "),
  ]);
}

function librarySection(name: string): string[] {
  const module = parseModule(new SourceFile(name, stdlibSource(name)!));
  const summary = module.source.lineText(1).replace(/^-- /, "");
  const rows = module.items.flatMap((item) => libraryRows(module, item));
  return [
    `### ${moduleHeading(name)}`,
    summary,
    table(["Name", "Type", "Gives"], rows),
    ...name in NOTES ? [NOTES[name]] : [],
  ];
}

export function referenceText(): string {
  const groups = Object.entries(primitiveGroups())
    .map(([heading, all]) => ({ heading, rows: all.filter(({ internal }) => !internal).map(primitiveRow) }))
    .filter(({ rows }) => rows.length > 0);
  const paragraphs = [
    "<!-- deno-fmt-ignore-file -->\n<!-- Generated by `bun scripts/reference.ts`. Change its sources, not this page. -->",
    "# Reference",
    `**Primitives:** ${groups.map(({ heading }) => linkTo(heading)).join(" · ")}`,
    `**Standard library:** ${STDLIB_MODULES.map((name) => linkTo(moduleHeading(name), name)).join(" · ")}`,
    "## Primitives",
    PRIMITIVES,
    ...groups.flatMap(({ heading, rows }) => [
      `### ${heading}`,
      table(["Name", "Type", "Gives", "Cost", "Needs", "Code"], rows),
    ]),
    "## Standard library",
    LIBRARY,
    ...STDLIB_MODULES.flatMap(librarySection),
  ];
  return `${paragraphs.join("\n\n")}\n`;
}

if (import.meta.main) writeFileSync(REFERENCE_PAGE, referenceText());

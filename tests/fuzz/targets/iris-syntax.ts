import { formatModule } from "../../../lib/iris/tools/format/format.ts";
import { parseModule } from "../../../lib/iris/syntax/parser.ts";
import { IrisError } from "../../../lib/sandbox/errors.ts";
import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { SourceFile } from "../../../lib/sandbox/source.ts";
import { assertEquals } from "../../support/assert.ts";
import { generateSource } from "../../syntax/generate.ts";
import { shapeOf } from "../../syntax/shape.ts";

const SPLINTERS = [
  ...'()[]{}<>=|\\".,:-#_0e \né\0',
  "",
  "",
  "",
  "let ",
  " and ",
  " when ",
  " val ",
  "\\u{",
  "0x",
  "?",
  "${",
  '"""',
  "...",
];

function damage(random: SeededRandom, text: string): string {
  const at = random.below(text.length);
  return text.slice(0, at) + random.pick(SPLINTERS) + text.slice(at + random.below(4));
}

/** Any text parses or gets a SyntaxError; what parses is formatted stably, with the same tree and comments. */
// deno-lint-ignore require-await
export async function fuzz(random: SeededRandom): Promise<void> {
  const generated = generateSource(random, random.pick([1, 2]));
  const text = random.chance(0.5) ? generated : damage(random, generated);
  const file = (content: string) => new SourceFile("fuzz.iris", content);
  const summary = (content: string) => {
    const tree = parseModule(file(content));
    return [shapeOf(tree), tree.comments.map(({ start, end }) => content.slice(start, end).trimEnd())];
  };
  let before;
  try {
    before = summary(text);
  } catch (error) {
    if (text !== generated && error instanceof IrisError && error.code === "SyntaxError") return;
    throw new Error(`parsing failed on:\n${text}`, { cause: error });
  }
  try {
    const formatted = formatModule(file(text));
    assertEquals(summary(formatted), before);
    assertEquals(formatModule(file(formatted)), formatted);
  } catch (cause) {
    throw new Error(`formatting failed on:\n${text}`, { cause });
  }
}

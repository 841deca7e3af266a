import { test } from "node:test";
import { JsonReader } from "../../lib/iris/tools/json.ts";
import { caught } from "../../lib/sandbox/errors.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import { assertEquals } from "../support/assert.ts";

const MISTAKES = [
  ["[1, ]", 3, 'JSON allows no comma before "]"; delete it'],
  ["[1 2]", 4, 'expected "," or "]", but found "2" (U+0032)'],
  ["[1] // a", 5, 'expected the end of the JSON, but found "/" (U+002F); JSON has no comments'],
  ["{a: 1}", 2, 'expected a key in double quotes, but found "a" (U+0061); JSON text goes in double quotes'],
  ["[", 2, "expected a JSON value, but the text ends"],
  ['"a\tb"', 1, "this string holds a control character; write it as an escape, such as \\t"],
  ['"a\t\\x"', 4, "JSON has no such escape; write a backslash as \\\\"],
  ['"a\t\nb"', 1, "this string is not closed on its line"],
  ["[".repeat(1002), 1002, "the JSON is nested more than 1000 deep"],
];

test("a mistake in the command line's JSON is named, with its column", () => {
  for (const [text, column, message] of MISTAKES) {
    const error = caught(() => new JsonReader(new SourceFile("a.json", text)).read());
    assertEquals([error.trace[0].column, error.message], [column, message]);
  }
});

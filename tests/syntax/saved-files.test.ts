// Files as editors, word processors and shells save them.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";

const CLEAN = '-- Größe\nlet text = "café 😀\nend"\nlet main =\n  (str_len text, text)\nlet faulty = 1 + text\n';
const utf16 = (text) => Buffer.from(text, "utf16le");

for (
  const [what, content, name = "plugin.iris", linesAdded = 0] of [
    ["a byte-order mark", `\uFEFF${CLEAN}`],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR alone", CLEAN.replaceAll("\n", "\r")],
    ["UTF-16LE", utf16(`\uFEFF${CLEAN}`)],
    ["UTF-16LE with no mark", utf16(CLEAN)],
    ["UTF-16BE", utf16(`\uFEFF${CLEAN}`).swap16()],
    ["tabs", CLEAN.replace("  (", "\t(").replaceAll(" = ", "\t=\t")],
    ["no final newline", CLEAN.trimEnd()],
    ["a #! line after a mark", `\uFEFF#!/usr/bin/env iris\r\n${CLEAN}`, undefined, 1],
    ["a non-ASCII path and an upper-case extension", CLEAN, "Über sicht/规则.IRIS"],
  ]
) {
  test(`${what} gives the same value and the same positions`, async () => {
    using folder = tempFolder({ [name]: content });
    await using runtime = createRuntime();
    const plugin = await runtime.loadFile(join(folder.path, name));
    assertEquals(await plugin.call("main"), [10, "café 😀\nend"]);
    assertEquals((await plugin.check()).findings.map(({ line, column }) => [line, column]), [[6 + linesAdded, 18]]);
  });
}

for (
  const [what, content, cause, column] of [
    ["curly quotes", "let a = “hi”", "a curly quote", 9],
    ["a closing curly quote", 'let a = "hi”', "a curly quote", 12],
    ["a closing curly quote before another string", 'let a = f "hi” "x"', "a curly quote", 14],
    ["a non-breaking space", "let\u00A0a = 1", "a non-breaking space", 4],
    ["a zero-width space", "let a\u200B = 1", "an invisible character", 6],
    ["a dash made of two hyphens", "— note", "two hyphens start a comment", 1],
    ["terminal colours", "\x1b[32mlet a = 1", "colour code", 1],
    ["Windows-1252", Buffer.from('let a = "café"', "latin1"), "legacy encoding", 13],
  ]
) {
  test(`${what}: the message names the cause and the place`, async () => {
    await using runtime = createRuntime();
    const error = await assertFails(() => runtime.load(content), "SyntaxError", cause);
    assertEquals(error.trace[0].column, column);
  });
}

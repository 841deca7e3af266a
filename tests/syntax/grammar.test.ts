import { test } from "node:test";
import grammar from "../../editors/vscode/iris.tmLanguage.json" with { type: "json" };
import { tokenize } from "../../lib/iris/syntax/lexer.ts";
import { KEYWORDS, SECOND_EDITION_KEYWORDS } from "../../lib/iris/syntax/token.ts";
import { unlessRefused } from "../../lib/sandbox/errors.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import { assert, assertEquals } from "../support/assert.ts";

const { keyword, literal, operator } = grammar.repository;
const firstMatch = (rules, text) =>
  rules.map((rule) => new RegExp(rule.match).exec(text)).find((m) => m?.index === 0)?.[0];

test("the editor grammar highlights every keyword, and no name that starts with one", () => {
  const rules = [...keyword.patterns, ...literal.patterns];
  for (const word of [...KEYWORDS, ...SECOND_EDITION_KEYWORDS]) {
    assertEquals(firstMatch(rules, word), word);
    assertEquals(firstMatch(rules, `${word}_x`), undefined);
  }
});

test("the editor grammar ends numbers and operators where the lexer does", () => {
  const samples = "12 0xFF 1.5 2.-1 1e10 2.5E-3 3.x #ab12 -> |> || && == != <= >= < = ! | \\ %".split(" ");
  const secondEdition = "1_000 19.99d 1e3d 0xF_F 1_0.2_5e1_0 ?? ?. ? ++ // ...".split(" ");
  for (const text of [...samples, ...secondEdition]) {
    const [{ end }] = tokenize(new SourceFile("sample", text), samples.includes(text) ? 1 : 2).tokens;
    assertEquals(firstMatch([...literal.patterns, operator], text), text.slice(0, end));
  }
});

test("the editor grammar knows the escapes that the lexer does", () => {
  const [valid] = grammar.repository.escape.patterns;
  const letters = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index));
  for (const escape of [...letters, "u00e9", "u{1F600}", "u12"].map((rest) => `\\${rest}`)) {
    const isAccepted = unlessRefused(() => tokenize(new SourceFile("sample", `"${escape}"`), 2)) !== undefined;
    assertEquals(firstMatch([valid], escape) === escape, isAccepted, escape);
  }
});

test("the editor grammar opens and closes each kind of string where the lexer does", () => {
  for (const text of ['"a" x', 'r"\\" x', '"""a"b"""" x', 'r"""a"\\""" x', '"" x']) {
    const rule = grammar.repository.string.patterns.find(({ begin }) => text.search(begin) === 0)!;
    const from = text.match(rule.begin)![0].length;
    const closing = new RegExp(rule.end).exec(text.slice(from))!;
    assertEquals(
      from + closing.index + closing[0].length,
      tokenize(new SourceFile("sample", text), 2).tokens[0].end,
      text,
    );
  }
});

test("every rule that the editor grammar includes exists", () => {
  const included = [...JSON.stringify(grammar).matchAll(/"include":"#(\w+)"/g)];
  assert(included.length > 0);
  for (const [, name] of included) assert(name in grammar.repository, name);
});

import { test } from "node:test";
import grammar from "../../editors/vscode/iris.tmLanguage.json" with { type: "json" };
import { tokenize } from "../../lib/iris/syntax/lexer.ts";
import { KEYWORDS } from "../../lib/iris/syntax/token.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import { assert, assertEquals } from "../support/assert.ts";

const { keyword, literal, operator } = grammar.repository;
const firstMatch = (rules, text) =>
  rules.map((rule) => new RegExp(rule.match).exec(text)).find((m) => m?.index === 0)?.[0];

test("the editor grammar highlights every keyword, and no name that starts with one", () => {
  const rules = [...keyword.patterns, ...literal.patterns];
  for (const word of KEYWORDS) {
    assertEquals(firstMatch(rules, word), word);
    assertEquals(firstMatch(rules, `${word}_x`), undefined);
  }
});

test("the editor grammar ends numbers and operators where the lexer does", () => {
  const samples = "12 0xFF 1.5 2.-1 1e10 2.5E-3 3.x #ab12 -> |> || && == != <= >= < = ! | \\ %".split(" ");
  for (const text of samples) {
    const [{ end }] = tokenize(new SourceFile("sample", text), 1).tokens;
    assertEquals(firstMatch([...literal.patterns, operator], text), text.slice(0, end));
  }
});

test("every rule that the editor grammar includes exists", () => {
  const included = [...JSON.stringify(grammar).matchAll(/"include":"#(\w+)"/g)];
  assert(included.length > 0);
  for (const [, name] of included) assert(name in grammar.repository, name);
});

import { readdirSync } from "node:fs";
import { test } from "node:test";
import { assert, assertEquals, assertMatch, assertRejects } from "../support/assert.ts";
import { tempFolder } from "../support/harness.ts";
import { at, range, startEditor } from "./client.ts";

const SLOW = { timeout: 60_000 };
const TAX = "edition 2\r\n-- Adds ![tax](x).\r\nlet gross net rate : Int -> Int -> Int = net + rate\r\n";
const MAIN = 'edition 2\r\nimport "tax.iris" as Tax\r\nlet main n = ["😀😀", Tax.gross n 2]\r\n';
const OTHER = 'edition 2\nimport "tax.iris" as T\nlet one = gross 1 1\n';

test("one session of an editor, over standard input and output", SLOW, async () => {
  using folder = tempFolder({ "tax.iris": TAX, "main.iris": MAIN, "other one.iris": OTHER });
  await using editor = await startEditor(folder.path);
  const { ask, uriOf } = editor;
  assertEquals(await editor.open("main.iris", MAIN), []);

  // Each emoji is two units.
  const use = range(2, 26, 31);
  const hover = await ask("hover", "main.iris", at(2, 27));
  assertEquals([hover.range, hover.contents.value], [
    use,
    "```iris\ngross : Int -> Int -> Int\n```\n\nAdds !\\[tax](x).",
  ]);
  const definition = { uri: uriOf("tax.iris"), range: range(2, 4, 9) };
  assertEquals(await ask("definition", "main.iris", at(2, 27)), definition);
  const { signatures: [{ label, parameters }], activeParameter } = await ask("signatureHelp", "main.iris", at(2, 34));
  assertEquals([label.slice(...parameters[1].label), parameters[1].documentation, activeParameter], ["Int", "rate", 1]);
  const [member] = await ask("completion", "main.iris", at(2, 28));
  assertEquals(member.textEdit, { range: range(2, 26, 28), newText: "gross" });
  assertEquals((await ask("documentSymbol", "main.iris")).map(({ name }) => name), ["Tax", "main"]);

  const unopened = { uri: uriOf("other one.iris"), range: range(2, 10, 15) };
  const uses = [{ uri: uriOf("main.iris"), range: use }, definition, unopened];
  const references = (includeDeclaration) =>
    ask("references", "main.iris", { ...at(2, 27), context: { includeDeclaration } });
  assertEquals([await references(true), await references(false)], [uses, uses.toSpliced(1, 1)]);
  assertEquals(await ask("prepareRename", "main.iris", at(2, 27)), use);
  const rename = (newName) => ask("rename", "main.iris", { ...at(2, 27), newName });
  assertEquals(
    (await rename("total")).changes,
    Object.fromEntries(uses.map(({ uri, range }) => [uri, [{ range, newText: "total" }]])),
  );
  await assertRejects(() => rename("2x"), Error, "is not a name");

  const [misspelt] = await editor.change("main.iris", { range: use, text: "grosss" });
  assertEquals([misspelt.range, misspelt.code, misspelt.severity], [range(2, 26, 32), "NameError", 1]);
  const [fix] = await ask("codeAction", "main.iris", { range: range(2, 27, 27), context: { diagnostics: [misspelt] } });
  assertEquals(fix.edit.changes, { [uriOf("main.iris")]: [{ range: misspelt.range, newText: "gross" }] });

  // An unsaved buffer counts for its importers, until it is closed.
  let importer = editor.diagnosticsOf("main.iris");
  await editor.open("tax.iris", TAX.replace("gross", "grosss"));
  assertEquals(await importer, []);
  importer = editor.diagnosticsOf("main.iris");
  assertEquals(await editor.close("tax.iris"), []);
  assertEquals(await importer, [misspelt]);

  const broken = await editor.open("untitled:1", "let a = (1 +\nlet twice  n = n * 2\nlet b = if twi\n");
  assertEquals(broken.map(({ code, range }) => [code, range.start.line]), [["SyntaxError", 0], ["SyntaxError", 2]]);
  assert((await ask("completion", "untitled:1", at(2, 14))).some(({ label }) => label === "twice"));
  const options = { options: { tabSize: 2, insertSpaces: true } };
  assertEquals(await ask("formatting", "untitled:1", options), []);
  await editor.change("untitled:1", { text: "let a=1\r\n" });
  assertEquals((await ask("formatting", "untitled:1", options)).map(({ newText }) => newText), ["let a = 1\r\n"]);
  assertEquals((await ask("definition", "untitled:1", at(0, 4))).uri, "untitled:1");

  const tested = 'edition 2\nimport "../tax.iris" as Tax\nlet test_it = assert_eq (Tax.gross 1 1) 2\n';
  assertEquals(await editor.open("tests/new.iris", tested), []);
  const [outside] = await editor.change("tests/new.iris", { range: range(2, 0, 99), text: "" });
  assertMatch(outside.message, /outside this file's folder/);

  await editor.open("effect.iris", 'allow [FileWrite "**"]\nlet done = file_close (file_open "made.txt" 1)\n');
  await ask("hover", "effect.iris", at(1, 5));
  assertEquals(readdirSync(folder.path).sort(), ["main.iris", "other one.iris", "tax.iris"]);
  assertEquals(await ask("hover", "never-opened.iris", at(0, 0)), null);
  assertEquals(await editor.quit(), 0);
});

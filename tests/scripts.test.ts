import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertEquals, assertRejects } from "./support/assert.ts";
import { ROOT, tempFolder } from "./support/harness.ts";
import { checkScript } from "./support/scripts.ts";

const folder = join(ROOT, "tests/scripts");

// Deeper folders hold modules for the scripts to import.
for (const area of readdirSync(folder).sort()) {
  for (const file of readdirSync(join(folder, area)).filter((name) => name.endsWith(".iris")).sort()) {
    test(`${area}/${file}`, async () => {
      const path = join(folder, area, file);
      const interpreted = await checkScript(path, "interpreter");
      assertEquals(await checkScript(path, "compiler"), interpreted);
      assertEquals(await checkScript(path, "auto"), interpreted);
    });
  }
}

const SHARE = "let share n =\n  1 / n\nlet bad = share 0";

const WRONG_SCRIPTS = [
  ["a String for an Int", 'let one = "1" -- expect: 1', 'got the String "1"'],
  ["an Int for a String", 'let one = 1 -- expect: "1"', '"1"'],
  ["a String for Unit", 'let none = "()" -- expect: ()', 'got the String "()"'],
  ["an error on another line", `${SHARE} -- expect error: DivisionByZero`, "on line 2, not 3"],
  ["an error beside the line named", `${SHARE} -- expect error at share: DivisionByZero`, "on line 2, not 1"],
  ["an error beside the line counted", `${SHARE} -- expect error at share+2: DivisionByZero`, "on line 2, not 3"],
  ["a load error on another line", "let a = b\n-- expect load error: NameError", "on line 1, not 2"],
  ["a line that is not there", `${SHARE} -- expect error at shared: DivisionByZero`, "nothing above declares"],
  ["a misspelt expectation", "let one = 1 -- expect eror: TypeError", "no known form"],
  ["no expectation", "let one = 1", "expects nothing"],
];

for (const [fault, script, complaint] of WRONG_SCRIPTS) {
  test(`a script fails for ${fault}`, async () => {
    using scripts = tempFolder({ "wrong.iris": script });
    await assertRejects(() => checkScript(join(scripts.path, "wrong.iris"), "interpreter"), Error, complaint);
  });
}

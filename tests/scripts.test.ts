import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertEquals } from "./support/assert.ts";
import { ROOT } from "./support/harness.ts";
import { checkScript } from "./support/scripts.ts";

const folder = join(ROOT, "tests/scripts");

// Deeper folders hold modules for the scripts to import.
for (const area of readdirSync(folder).sort()) {
  for (const file of readdirSync(join(folder, area)).filter((name) => name.endsWith(".iris")).sort()) {
    test(`${area}/${file}`, async () => {
      const path = join(folder, area, file);
      const interpreted = await checkScript(path, "interpreter");
      assertEquals(await checkScript(path, "compiler"), interpreted);
    });
  }
}

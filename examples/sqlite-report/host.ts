// Lets a plugin report on the application's database, which it can read and cannot change.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { createRuntime, type IrisError } from "iris-sandbox";

const folder = mkdtempSync(join(tmpdir(), "iris-report-"));
const path = join(folder, "shop.db");

try {
  const shop = new DatabaseSync(path);
  shop.exec(`
    create table orders(day text, region text, cents integer);
    insert into orders values
      ('2025-12-30', 'north', 9900), ('2026-01-05', 'north', 1250), ('2026-01-09', 'south', 4005),
      ('2026-02-11', 'north', 300), ('2026-02-14', 'west', 799);
  `);
  shop.close();

  await using runtime = createRuntime({ manifest: { allow: ["Print", `DbQuery "${path}"`] } });
  const report = await runtime.loadFile(new URL("report.iris", import.meta.url));
  console.log(`total in cents: ${await report.call("main", ["2026-01-01"])}`);
  await report.call("tamper").catch((error: IrisError) => console.log(`tampering: ${error.code}`));
} finally {
  rmSync(folder, { recursive: true });
}

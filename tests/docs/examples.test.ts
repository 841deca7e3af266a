import { test } from "node:test";
import { tempFolder } from "../support/harness.ts";
import { followPage, installCheckout } from "./blocks.ts";

for (
  const page of [
    "README.md",
    "docs/tutorial.md",
    "docs/language.md",
    "docs/embedding.md",
    "docs/pausing.md",
    "docs/tools.md",
    "docs/edition-1.md",
  ]
) {
  test(`every code block of ${page} does what the page says`, { timeout: 120_000 }, async () => {
    using folder = tempFolder();
    installCheckout(folder.path);
    await followPage(page, folder.path);
  });
}

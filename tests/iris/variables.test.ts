import { test } from "node:test";
import { shareVariables } from "../../lib/iris/engine/compiler/sharing.ts";
import { assertEquals } from "../support/assert.ts";

test("a variable takes the name of one that is done with", () => {
  assertEquals(shareVariables("v0 = a0; v1 = v0; v2 = v1; return v2;"), {
    text: "v0 = a0; v1 = v0; v0 = v1; return v0;",
    count: 2,
  });
});

test("a variable from before a loop keeps its name until the loop's end", () => {
  const text = "v0 = a0; for (;;) { if (v0) { v1 = 1; } v2 = 2; } v3 = 3;";
  assertEquals(shareVariables(text).text, "v0 = a0; for (;;) { if (v0) { v1 = 1; } v1 = 2; } v0 = 3;");
});

test("a variable that starts as undefined shares with none", () => {
  assertEquals(shareVariables("v0 = 1; if (v1 === undefined) v1 = 2; v2 = 3; v3 = v2;").count, 3);
});

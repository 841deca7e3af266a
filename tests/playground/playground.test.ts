// One visit, in order: each test goes on from where the last one left the page. One host is enough to drive a browser.
import process from "node:process";
import { after, test } from "node:test";
import { deflateSync } from "node:zlib";
import { findChromium } from "../../scripts/tools.mjs";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "../support/assert.ts";
import { startPlayground } from "./browser.ts";

const skip = process.versions.bun === undefined || findChromium() === undefined;
const requests = [];
const faults = [];
let playground, page;

const visit = (title, check) =>
  test(title, { skip, timeout: 120_000 }, async () => {
    if (page === undefined) {
      playground = await startPlayground();
      const context = await playground.browser.newContext({ viewport: { width: 1280, height: 800 } });
      context.on("request", (request) => requests.push(request.url()));
      context.on("weberror", (fault) => faults.push(fault.error().message));
      page = await context.newPage();
      await page.goto(playground.url);
    }
    await check();
  });

if (!skip) after(() => playground?.close());

const textOf = (selector) => page.locator(selector).textContent();
const editor = (id, on = page) => on.locator(`#${id} .cm-content`);
const choose = (label) => page.selectOption("#menu", { label });
const ownPrograms = () => page.locator('#menu optgroup[label="Your programs"] option').allTextContents();
const linkTo = (json) => `${playground.url}#program=${deflateSync(json).toString("base64url")}`;

async function result() {
  await page.waitForFunction(() => document.querySelector("#result-pane").ariaBusy === "false");
  return await textOf("#result");
}

async function write(id, text) {
  await editor(id).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** The text from the cursor to the end of its line. */
async function textAtCursor() {
  await page.keyboard.press("Shift+End");
  return await page.evaluate(() => getSelection().toString());
}

visit("every example runs, in all four languages", async () => {
  const expected = {
    "Price an order": [/"saved": "2.73",\s+"due": "24.61"/, /^priced 2 lines\n$/],
    "Count words": [/^{ "he": 4, "the": 4, "less": 2 }$/],
    "Time zones": [/Fri 11:00[^]*Fri 16:00[^]*Sat 00:00/],
    "An endless loop": [/^(Step|Time)Limit: /, /^counting for ever\n$/],
    "A refused request": [/^PermissionDenied: /],
    "New program": [/^"Hello"$/],
    "Print the primes": [/^null$/, /^2\n3\n5\n[^]*\n97\n$/],
    "Greatest common divisor": [/^12$/],
    "Filter long words": [/^0$/, /^wise, lived \(8 words so far\)\n$/],
    "Run-length codec": [/^\[2, 3, 1\]$/],
  };
  await result();
  assertEquals(await page.locator("#menu option").allTextContents(), Object.keys(expected));
  for (const [title, [value, output = /^$/]] of Object.entries(expected)) {
    await choose(title);
    assertMatch(await result(), value);
    assertMatch(await textOf("#output"), output);
    assertMatch(await textOf("#usage"), /^[\d,]+ steps? /);
  }
  await page.check("#reverse");
  await write("input", "[0, 2]");
  assertEquals(await result(), "[true, true]");
});

visit("a click on an error goes to its place, in the source or the input", async () => {
  await write("source", "main: nat <-> nat\nmain = id nowhere.");
  await page.locator("#problems .place", { hasText: "nowhere" }).click();
  assertEquals(await textAtCursor(), "nowhere.");

  await choose("New program");
  await write("source", 'let main n =\n  ["😀", fail "no ${n}"]');
  await write("input", "9007199254740993");
  assertMatch(await result(), /^Failure: no 9007199254740993/);
  await page.click("#result .error");
  assertMatch(await textAtCursor(), /^fail "no/);
  await write("input", "[1,\n oops]");
  assertMatch(await result(), /^SyntaxError: /);
  await page.click("#result .error");
  assertEquals(await textAtCursor(), "oops]");
});

visit("it has diagnostics with fixes, completion and hover", async () => {
  await write("input", "[3, 4]");
  await write("source", "let main numbers = List.sum numbrs");
  await page.locator("#source .cm-lintRange-error", { hasText: "numbrs" }).waitFor();
  await page.locator("#problems .fix", { hasText: "numbers" }).click();
  assertEquals(await result(), "7");

  await write("source", "let main numbers = numbers |> List.");
  await page.keyboard.type("rev");
  await page.locator(".cm-tooltip-autocomplete li", { hasText: "reverse" }).click();
  assertEquals(await result(), "[4, 3]");

  const line = await page.locator("#source .type", { hasText: "List" }).boundingBox();
  await page.mouse.move(line.x + line.width + 30, line.y + line.height / 2, { steps: 2 });
  assertMatch(await textOf(".hover pre"), /List<\w+> -> List<\w+>/);
});

visit("only the latest run is shown, and what a program prints stays text", async () => {
  await write("source", "let main _ = sleep_ms 4000");
  await page.keyboard.press("Control+Enter");
  const markup = "<img src=x onerror=alert(1)><b>bold</b>";
  await write("source", `let main _ = let _ = print "${markup}" in "${markup}"`);
  assertEquals([await result(), await textOf("#output")], [`"${markup}"`, markup]);
  assertEquals(await page.locator("main img, #result b, #output *").count(), 0);
});

visit("a flood of output is cut off, and what loads on first use is in the bundle", async () => {
  await write("source", 'let main _ = let _ = print (String.repeat 1000000 "x") in Crypto.sha256 "abc" |> Hex.encode');
  assertMatch(await result(), /^"ba7816bf8f01cfea/);
  assertEquals(await textOf("#output"), `${"x".repeat(50_000)}\n… cut off after 50,000 characters`);
});

visit("work survives a reload, and a link does not destroy it", async () => {
  await write("source", 'let main xs = ["größe 😀", xs]');
  await page.click("#share");
  await page.locator("#link").waitFor();
  const link = await page.inputValue("#link");
  await page.keyboard.press("Escape");
  await write("source", 'let main _ = "mine"');
  await page.reload();
  assertEquals(await result(), '"mine"');

  await page.goto(link);
  await page.locator("#source .string", { hasText: "größe" }).waitFor();
  assertEquals(await result(), '["größe 😀", [3, 4]]');
  await write("source", 'let main _ = "theirs"');
  assertEquals([await result(), await page.evaluate(() => location.hash)], ['"theirs"', ""]);
  assertEquals(await ownPrograms(), ["Run-length codec (edited)", "New program (edited)", "New program (edited) 2"]);
  page.once("dialog", (dialog) => dialog.accept());
  await page.click("#delete");
  await choose("New program (edited)");
  assertEquals([await result(), (await ownPrograms()).length], ['"mine"', 2]);

  const fields = { title: "", language: "iris", source: "", input: "", entry: "" };
  const unfit = [{ ...fields, language: "constructor" }, { ...fields, source: " ".repeat(2 ** 21) }];
  for (const bad of [link.slice(0, -9), ...unfit.map((program) => linkTo(JSON.stringify(program)))]) {
    await page.evaluate(() => document.querySelector("#notice").hidden = true);
    await page.goto(bad);
    await page.locator("#notice", { hasText: "holds no program" }).waitFor();
    assertStringIncludes(await editor("source").textContent(), '"mine"');
  }
});

visit("it works by keyboard, on a phone and in the dark", async () => {
  const focused = () => page.evaluate(() => document.activeElement.closest("[id]").id);
  await editor("source").focus();
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Enter");
  assertEquals([await focused(), await textOf("#card h1")], ["card", "IRIS edition 2 on one page"]);
  await page.keyboard.press("Escape");
  assertEquals([await focused(), await page.isVisible("#card")], ["show-card", false]);

  await page.setViewportSize({ width: 360, height: 700 });
  await choose("Price an order");
  assertEquals(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assertEquals(await background(), "rgb(255, 255, 255)");
  await page.emulateMedia({ colorScheme: "dark" });
  assertEquals(await background(), "rgb(22, 22, 30)");
});

visit("nothing was asked of another origin, and the policy binds the workers too", async () => {
  await write("source", "let main = (");
  await page.locator("#problems li").first().waitFor();
  await result();
  const canFetch = (url) => fetch(url).then(() => true, () => false);
  assertEquals(page.workers().length, 2);
  for (const each of [page, ...page.workers()]) assertEquals(await each.evaluate(canFetch, playground.url), false);
  assert(requests.length > 0);
  assertEquals(requests.filter((url) => !url.replace(/^blob:/, "").startsWith(playground.url)), []);
  assertEquals(faults, []);
});

import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";

const PRELUDE = `let base = "https://a.example"
let config = { api = { url = "\${base}/v1/" }, key = "KEY" }
`;
const GET = 'HttpGet "a.example:443"';

const CASES = [
  ['http_get "${base}/orders/${x}"', [GET]],
  ["Http.get_json (config.api.url ++ x)", [GET]],
  ['http_get "${base}${x}"', ["HttpGet"]],
  ['Http.get_json "https://${x}.example/"', ["HttpGet"]],
  ["List.map Http.get_json x", ["HttpGet"]],
  ['Task.map 2 (\\id -> try Http.get_json "${base}/${id}") x', [GET]],
  ["Http.request config.api", [GET]],
  ['Http.request { config.api with method = "PUT" }', ['HttpRequest "a.example:443"']],
  ["Http.request { config.api with url = x }", ["HttpGet"]],
  ['Http.request { x with url = "https://a.example/" }', [
    GET,
    'HttpPost "a.example:443"',
    'HttpRequest "a.example:443"',
  ]],
  ['"${config.key}_${2}_${x}" |> env_get', ['EnvGet "KEY_2_*"']],
  ['env_get (match x with | 1 -> "A" | 2 -> "B")', ['EnvGet "A"', 'EnvGet "B"']],
  ['env_get (match x with | 1 -> "A" | name -> name)', ["EnvGet"]],
  ['env_get (x.name ?? "A")', ["EnvGet"]],
  ["env_get { config with key = x }.key", ["EnvGet"]],
];

test("requires names the targets that edition 2 writes out, and no narrower than they can be", async () => {
  await using runtime = createRuntime({ edition: 2 });
  for (const [body, rules] of CASES) {
    assertEquals([body, (await runtime.load(`${PRELUDE}let f x = ${body}`)).requires], [body, rules]);
  }
});

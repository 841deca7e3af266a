// Builds the playground and serves it on loopback, or with --out writes it to a folder.
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { buildPlayground } from "./build/playground.mjs";

const HOST = "127.0.0.1";
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

function fail(message) {
  console.error(`${message}\nUsage: npm run playground -- [--port NUMBER | --out FOLDER]`);
  process.exit(2);
}

function readFlags() {
  try {
    return parseArgs({ options: { port: { type: "string", default: "8000" }, out: { type: "string" } } }).values;
  } catch ({ message }) {
    fail(message);
  }
}

function serve(files, port) {
  const server = createServer(({ url }, response) => {
    const name = url.split("?")[0].slice(1) || "index.html";
    if (!files.has(name)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": `${TYPES[extname(name)]}; charset=utf-8` }).end(files.get(name));
  });
  server.on("error", ({ message }) => fail(`Cannot serve on port ${port}: ${message}`));
  server.listen(port, HOST, () => console.log(`The playground is at http://${HOST}:${server.address().port}/`));
}

const { port, out } = readFlags();
if (!/^\d+$/.test(port) || Number(port) > 65535) fail(`The port must be a number up to 65535, not ${port}.`);
const files = await buildPlayground();
if (out === undefined) serve(files, Number(port));
else {
  mkdirSync(out, { recursive: true });
  for (const [name, text] of files) writeFileSync(join(out, name), text);
  console.log(`Wrote ${[...files.keys()].join(", ")} to ${out}.`);
}

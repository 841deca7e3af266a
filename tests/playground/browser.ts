// The playground as `npm run playground` serves it, in a Chromium that reaches nothing else.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { findChromium } from "../../scripts/tools.mjs";
import { ROOT } from "../support/harness.ts";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export async function startPlayground() {
  const { chromium } = await import("playwright-core");
  const server = spawn("node", ["scripts/playground.mjs", "--port", "0"], {
    cwd: ROOT,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const started = Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  let browser;
  const close = async () => {
    server.kill();
    await browser?.close();
  };
  try {
    browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
    const url = /http:\S+/.exec(String(await started))?.[0];
    if (url === undefined) throw new Error("the playground did not start");
    return { browser, url, close };
  } catch (error) {
    await close();
    throw error;
  }
}

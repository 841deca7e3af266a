// A Redis of one's own on a free loopback port, for the benchmarks and tests of remote calls.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

const HOST = "127.0.0.1";
const MOST_TRIES = 3;

async function freePort(): Promise<number> {
  const listener = createServer().listen(0, HOST);
  await once(listener, "listening");
  const { port } = listener.address() as AddressInfo;
  await new Promise((resolve) => listener.close(resolve));
  return port;
}

/** Resolves when the child has printed `words`, and rejects if it ends first. */
export function printed(child: ChildProcess, words: string): Promise<void> {
  return new Promise((resolve, reject) => {
    let output = "";
    child.stdout!.on("data", (piece) => (output += piece).includes(words) && resolve());
    child.on("error", reject).on("close", () => reject(new Error(`${child.spawnfile} ended:\n${output}`)));
  });
}

export async function killed(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill("SIGKILL");
  await once(child, "exit");
}

export class OwnRedis implements AsyncDisposable {
  readonly #folder = mkdtempSync(join(tmpdir(), "iris-redis-"));
  #child: ChildProcess | undefined;

  private constructor(readonly connection: { readonly host: string; readonly port: number }) {}

  static async start(): Promise<OwnRedis> {
    for (let tries = 1;; tries++) {
      const redis = new OwnRedis({ host: HOST, port: await freePort() });
      try {
        await redis.restart();
        return redis;
      } catch (error) {
        // Something else may have taken the port.
        rmSync(redis.#folder, { recursive: true });
        if (tries === MOST_TRIES) throw error;
      }
    }
  }

  /** It comes back empty, unless it was told to SAVE. */
  async restart(): Promise<void> {
    const settings = ["--bind", HOST, "--port", String(this.connection.port), "--save", "", "--dir", this.#folder];
    this.#child = spawn("redis-server", settings, { stdio: ["ignore", "pipe", "ignore"] });
    await printed(this.#child, "Ready to accept connections");
  }

  signal(signal: "SIGSTOP" | "SIGCONT"): void {
    // Deno's `child.kill` sends only the first signal.
    process.kill(this.#child!.pid!, signal);
  }

  kill(): Promise<void> {
    return killed(this.#child!);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.kill();
    rmSync(this.#folder, { recursive: true });
  }
}

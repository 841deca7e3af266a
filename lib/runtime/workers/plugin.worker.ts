// A worker of the pool.
import { workerData } from "node:worker_threads";
import { DECLARATIONS } from "../../../ffi/signatures.ts";
import { type IrisError, messageOf } from "../../sandbox/errors.ts";
import { Ledger } from "../../sandbox/ledger.ts";
import { Host } from "../../sandbox/sandbox.ts";
import { CALL_HAS_ENDED } from "./exchange.ts";
import { help } from "./helping.ts";
import { Line } from "./line.ts";
import { countNotice, mayBegin } from "./progress.ts";
import type { Blueprint, Setup, ToWorker } from "./protocol.ts";
import { offers } from "./spreading.ts";
import { reportToHost, WorkerCall } from "./worker-call.ts";
import { type HostLine, WorkerPlugin } from "./worker-plugin.ts";

const setup = workerData as Setup;
const plugins = new Map<number, WorkerPlugin>();
const loading = new Map<number, Promise<void>>();
const calls = new Map<number, WorkerCall>();

const host = new Host(
  setup.engine,
  undefined,
  undefined,
  setup.hasHook ? reportToHost : undefined,
  new Ledger(setup.memoryBytes),
);
DECLARATIONS.set(host, setup.ffi);

async function load(plugin: number, blueprint: Blueprint): Promise<void> {
  let failure: string | undefined;
  try {
    plugins.set(plugin, await WorkerPlugin.load(plugin, blueprint, host, line));
  } catch (error) {
    failure = messageOf(error);
  }
  loading.delete(plugin);
  line.post({ kind: "loaded", plugin, failure });
}

function hear(notice: ToWorker): void {
  // A call is sent only once its plugin has loaded.
  const pending = "plugin" in notice && notice.kind !== "start" ? loading.get(notice.plugin) : undefined;
  if (pending !== undefined) return void pending.then(() => hear(notice));
  switch (notice.kind) {
    case "load":
      return void loading.set(notice.plugin, load(notice.plugin, notice.blueprint));
    case "unload":
      plugins.get(notice.plugin)?.sandbox.close();
      return void plugins.delete(notice.plugin);
    case "constants":
      return plugins.get(notice.plugin)?.constants.install(notice.constants);
    case "start": {
      if (!mayBegin(setup.progress, notice.serial)) return;
      const call = new WorkerCall(plugins.get(notice.plugin)!, notice, setup.hasHelpers);
      calls.set(notice.call, call);
      call.onFinish(() => calls.delete(notice.call));
      return void call.run();
    }
    case "stop": {
      const call = calls.get(notice.call);
      return call?.stop(call.exchange.readError(notice.error) as IrisError);
    }
    case "settle":
      return calls.get(notice.call)?.exchange.settle(notice);
    case "help":
      return void help(plugins.get(notice.plugin), notice.ticket, notice.job)
        .then(() => line.post({ kind: "helped", ticket: notice.ticket }));
    case "chunk":
      return offers.get(notice.offer)?.receive(notice.chunk);
    case "helpOver":
      return offers.get(notice.offer)?.helpEnded();
  }
}

const line: HostLine = new Line(setup.end, {
  hear(notice) {
    countNotice(setup.progress);
    hear(notice);
  },
  answer: (question) => calls.get(question.call)?.exchange.answer(question, () => {}) ?? CALL_HAS_ENDED,
});
line.post({ kind: "ready" });

import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { inspectingRuntime, STORE_FLAG } from "../store-folder.ts";
import { stdout } from "../terminal.ts";

export const command = defineCommand({
  operands: "add FILE…",
  description: `Puts IRIS modules, with all that they import, into a fragment store, and prints their
ids. Any program that runs with that store can then write \`import #id as name\`.`,
  flags: STORE_FLAG,
  examples: ["iris store add geometry.iris", "iris store add geometry.iris --store /srv/fragments"],
  async run({ flags, operands: [action, ...paths] }) {
    if (action !== "add") throw new UsageError(`expected \`add\`${action === undefined ? "" : `, not "${action}"`}`);
    if (paths.length === 0) throw new UsageError("FILE is missing");
    await using runtime = inspectingRuntime(flags.store);
    for (const path of paths) stdout.line(`${await (await runtime.loadFile(path)).publish()}  ${path}`);
  },
});

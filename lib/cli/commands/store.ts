import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { inspectingRuntime, LOADING_FLAGS } from "../loading-flags.ts";
import { stdout } from "../terminal.ts";

export const command = defineCommand({
  operands: "add FILE…",
  description: `Puts IRIS modules, with all that they import, into a fragment store, and prints their
ids. Any program that runs with that store can then write \`import #id as name\`.`,
  flags: LOADING_FLAGS,
  examples: ["iris store add geometry.iris", "iris store add geometry.iris --store /srv/fragments"],
  async run({ flags, operands: [action, ...paths] }) {
    if (action !== "add") throw new UsageError(`expected \`add\`${action === undefined ? "" : `, not "${action}"`}`);
    if (paths.length === 0) throw new UsageError("FILE is missing");
    await using runtime = inspectingRuntime(flags);
    for (const path of paths) stdout.line(`${await (await runtime.loadFile(path)).publish()}  ${path}`);
  },
});

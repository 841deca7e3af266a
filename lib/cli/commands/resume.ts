import { createRuntime, type Plugin } from "../../../mod.ts";
import { readText, readWord } from "../../iris/tools/files.ts";
import { JsonReader } from "../../iris/tools/json.ts";
import { hostFunctionsOf, moduleOf, pendingIdsOf, withExactResults } from "../../runtime/tooling.ts";
import { type CommandLine, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { reserveFile } from "../log-file.ts";
import { checkSnapshotPath, pausingFunctions, reportPause, snapshotKey } from "../pausing.ts";
import { printResult } from "../result.ts";
import { runtimeOptions, SANDBOX_FLAGS } from "../sandbox-flags.ts";

const FLAGS = {
  answer: { value: "[ID=]JSON", repeatable: true, help: "Give a pending request its value, or @FILE's" },
  fail: { value: "[ID=]TEXT", repeatable: true, help: "Make a pending request fail with this message" },
  snapshot: { value: "FILE", help: "Save the next pause here, and not over SNAPSHOT" },
  json: { help: "Print the result as JSON" },
  ...SANDBOX_FLAGS,
} as const;

type Answers = NonNullable<Parameters<Plugin["resume"]>[1]>;

/** `pending` is asked only if an id is left out. */
async function readAnswers(
  { answer, fail }: CommandLine<typeof FLAGS>["flags"],
  plugin: Plugin,
  pending: () => Promise<readonly string[]>,
): Promise<Answers> {
  const edition = moduleOf(plugin)?.origin.primitives.edition;
  const answers = new Map<string, Answers[string]>();
  const add = async (word: string, make: (text: string) => Answers[string]): Promise<void> => {
    const [, named, text] = /^(?:(\w+:\d+)=)?(.*)$/s.exec(word)!;
    const [id, ...others] = named === undefined ? await pending() : [named];
    if (others.length > 0) throw new UsageError(`say which request "${word}" is for: ${[id, ...others].join(", ")}`);
    if (answers.has(id)) throw new UsageError(`the request ${id} is answered twice`);
    answers.set(id, make(text));
  };
  for (const word of answer) {
    await add(word, (text) => ({ value: new JsonReader(readWord(text, "<answer>"), edition).read() }));
  }
  for (const word of fail) await add(word, (error) => ({ error }));
  return Object.fromEntries(answers);
}

export const command = defineCommand({
  operands: "FILE SNAPSHOT",
  description: `Goes on with a call of FILE that \`iris run --pause-on\` has paused. The ID may be left out while
only one request is pending. Each host function that the program then calls pauses it again.
Grants and limits are not saved, so give them as before. The exit code is 3 while it is paused.`,
  flags: FLAGS,
  examples: [
    "iris resume refund.iris call.snapshot --answer true",
    "iris resume refund.iris call.snapshot --fail 'the order is too old'",
  ],
  async run({ flags, operands }) {
    const [file, saved, extra] = operands;
    if (saved === undefined) throw new UsageError(`${file === undefined ? "FILE" : "SNAPSHOT"} is missing`);
    if (extra !== undefined) throw new UsageError(`"${extra}" follows SNAPSHOT; give an answer with --answer`);
    if (saved === "-" || flags.snapshot !== undefined) checkSnapshotPath(flags.snapshot ?? saved);
    await using runtime = createRuntime({ ...runtimeOptions(flags), snapshotKey: snapshotKey() });
    const functions = pausingFunctions(hostFunctionsOf(await runtime.loadFile(file)));
    const plugin = await runtime.loadFile(file, { functions });
    const { text } = readText(saved);
    const answers = await readAnswers(flags, plugin, () => pendingIdsOf(plugin, text));

    const path = flags.snapshot ?? saved;
    using next = reserveFile(path);
    const turn = await (flags.json ? withExactResults(plugin) : plugin).resume(text, answers, { show: !flags.json });
    if (!turn.done) return reportPause(turn, next, path);
    printResult(turn.value, flags.json);
  },
});

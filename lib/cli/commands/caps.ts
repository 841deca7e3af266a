import { type Listing, listingOf } from "../../iris/tools/caps.ts";
import { moduleOf } from "../../runtime/tooling.ts";
import { onlyOperand, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { printable } from "../report.ts";
import { inspectingRuntime, LOADING_FLAGS } from "../loading-flags.ts";
import { stderr, stdout } from "../terminal.ts";

const JSON_VERSION = 1;
const MOST_OPENINGS_SHOWN = 5;
/** Whoever has one of these can do all that the process can. */
const UNCONFINED = /^(?:FfiCall|MmapExec|CallNative|Exec)\b/;

function cautions({ capabilities, open, openedBy }: Listing): string[] {
  const more = openedBy.length > MOST_OPENINGS_SHOWN ? [`and ${openedBy.length - MOST_OPENINGS_SHOWN} more`] : [];
  const opening = [
    "The list is open: what runs is chosen at run time, and may use any grant or host function.",
    ...[...openedBy.slice(0, MOST_OPENINGS_SHOWN), ...more].map((place) => `  ${place}`),
  ];
  const unconfined = new Set(capabilities.flatMap((rule) => UNCONFINED.exec(rule)?.[0] ?? []));
  const giveaway = `Granting ${[...unconfined].join(" or ")} gives the plugin the whole process.`;
  return [...open ? [opening.join("\n")] : [], ...unconfined.size > 0 ? [giveaway] : []];
}

function section(title: string, entries: readonly string[]): string {
  const heading = stdout.style.bold(`${title}:`);
  return entries.length === 0
    ? `${heading} none`
    : [heading, ...entries.map((entry) => `  ${printable(entry)}`)].join("\n");
}

export const command = defineCommand({
  operands: "FILE",
  description: `Lists the capabilities, host functions and imports that a plugin may use, in any
language, without running it. A capability with no pattern has a target that is computed.`,
  flags: {
    manifest: { help: "Print the least manifest that grants them, for `iris run --manifest`" },
    json: { help: "Print the lists as one JSON object" },
    ...LOADING_FLAGS,
  },
  examples: ["iris caps report.iris", "iris caps report.iris --manifest > manifest.json"],
  async run({ flags, operands }) {
    if (flags.manifest && flags.json) throw new UsageError("give --manifest or --json, not both");
    await using runtime = inspectingRuntime(flags);
    const plugin = await runtime.loadFile(onlyOperand(operands));
    const listing = listingOf(plugin, moduleOf(plugin));
    if (flags.json) return stdout.line(JSON.stringify({ version: JSON_VERSION, ...listing }, undefined, 2));
    if (flags.manifest) {
      stdout.line(JSON.stringify({ allow: listing.capabilities }, undefined, 2));
      return cautions(listing).forEach((caution) => stderr.line(printable(caution)));
    }
    stdout.line(section("Capabilities", listing.capabilities));
    stdout.line(section("Host functions", listing.hostFunctions));
    stdout.line(section("Imports", listing.imports));
    for (const caution of cautions(listing)) stdout.line(`\n${printable(caution)}`);
  },
});

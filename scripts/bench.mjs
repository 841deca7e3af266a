// Runs bench/*.bench.ts on each host, one at a time. Arguments pick suites or hosts: `npm run bench -- peers bun`.
// With `--write`, suites redraw their charts in docs/.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import process from "node:process";
import { root, tool } from "./tools.mjs";

const launchers = { deno: ["run", "-A", "--v8-flags=--expose-gc"], bun: ["run"] };
const suites = readdirSync(`${root}/bench`).filter((file) => file.endsWith(".bench.ts")).map((file) =>
  file.split(".")[0]
);
const flags = process.argv.slice(2).filter((word) => word === "--write");
const wanted = process.argv.slice(2).filter((word) => !flags.includes(word));

const unknown = wanted.find((word) => !suites.includes(word) && !(word in launchers));
if (unknown) {
  console.error(
    `No suite or host is called "${unknown}". Choose from: ${[...suites, ...Object.keys(launchers)].join(", ")}.`,
  );
  process.exit(2);
}

function chosen(names) {
  const named = names.filter((name) => wanted.includes(name));
  return named.length > 0 ? named : names;
}

for (const suite of chosen(suites)) {
  for (const host of chosen(Object.keys(launchers))) {
    console.log(`\n# ${suite} on ${host}\n`);
    const { status } = spawnSync(tool(host), [...launchers[host], `bench/${suite}.bench.ts`, ...flags], {
      cwd: root,
      stdio: "inherit",
    });
    if (status !== 0) process.exitCode = 1;
  }
}

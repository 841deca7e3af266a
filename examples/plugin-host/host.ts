// Runs every plugin in a folder. Each has a manifest, which can only narrow what this host allows.
import { readdirSync, readFileSync } from "node:fs";
import process from "node:process";
import { createRuntime, type HostContext, IrisError } from "iris-sandbox";

// Relative paths, in rules and in plugins, start from the working folder.
process.chdir(import.meta.dirname!);

await using runtime = createRuntime({
  manifest: {
    allow: ["Print", 'EnvGet "GREETER_*"', 'FileRead "./documents/**"'],
    deny: ['FileRead "./documents/salaries.txt"'],
  },
  limits: { steps: 100_000 },
  memoryBytes: 2 ** 27,
  onEffect({ plugin, capability, target, allowed }) {
    if (!allowed) console.log(`  audit: ${plugin} was refused ${capability} ${target ?? ""}`);
  },
});

for (const name of readdirSync("plugins").sort()) {
  console.log(name);
  try {
    // A manifest with no `allow` would keep all that the host allows.
    const manifest = { allow: [], ...JSON.parse(readFileSync(`plugins/${name}/manifest.json`, "utf8")) };
    const plugin = await runtime.loadFile(`plugins/${name}/plugin.iris`, {
      name: `${name}.iris`,
      manifest,
      limits: { heldBytes: 2 ** 18 },
      functions: {
        note(this: HostContext, text: string): void {
          console.log(`  ${name} notes for ${this.context}: ${text}`);
        },
      },
    });
    console.log(`  may use: ${plugin.requires.join(", ") || "nothing"}`);
    const result = plugin.call("main", ["documents/minutes.txt"], { context: "request 7" });
    // As at a reload, the call that is under way may finish.
    const [value] = await Promise.all([result, plugin.close({ drain: true })]);
    console.log(`  gives: ${JSON.stringify(value)} in ${plugin.stats().steps} steps`);
  } catch (error) {
    if (!(error instanceof IrisError || error instanceof SyntaxError)) throw error;
    console.log(`  fails: ${error.message}`);
  }
}
console.log(`${runtime.stats().plugins} plugins are still loaded`);

import { createRuntime, type Program } from "iris-sandbox";

await using runtime = createRuntime();
const tuner = await runtime.loadFile(new URL("./tuner.iris", import.meta.url));

// Tiles used for rooms of some sizes.
const samples = [[[2, 3], 10], [[4, 5], 24], [[6, 2], 16], [[7, 7], 53], [[1, 9], 13], [[8, 3], 28]];

const before = await tuner.call("formula") as Program;
const tuned = await tuner.call("tune", [samples]) as Program;
const invented = await tuner.call("invent", [samples]) as Program;

for (const [title, program] of Object.entries({ before, tuned, invented })) {
  const definition = program.toSource().trim().split("\n").at(-1);
  console.log(`${title}: ${definition}, which gives ${await program.run([10, 10])} for 10 by 10`);
}

// Runs an Alan program, then emits one of its events. The datastore keeps the count between the calls.
import { createRuntime } from "iris-sandbox";

await using runtime = createRuntime({ manifest: { allow: ["Print"] } });
const words = await runtime.loadFile(new URL("./words.aga", import.meta.url));

const { value: exitCode } = await words.run();
await words.call("line", ["the more he saw the less he spoke"]);
console.log(`exit code ${exitCode}; needs ${words.requires.join(", ")}`);

// Encodes a row of pixels, then decodes it with the same function.
import { createRuntime } from "iris-sandbox";

await using runtime = createRuntime();
const codec = await runtime.loadFile(new URL("codec.rev", import.meta.url));

const row = [..."....######..###....."].map((pixel) => pixel === "#");
const runs = await codec.call("encode", [row]);
console.log(JSON.stringify(runs));

const decoded = await codec.call("encode", [runs], { reverse: true }) as boolean[];
console.log(decoded.map((pixel) => pixel ? "#" : ".").join(""));

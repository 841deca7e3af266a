// Hands three webhooks to a plugin that may post to one address: a stand-in for a ledger's API, on loopback.
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { createRuntime, type IrisError } from "iris-sandbox";

await using ledger = createServer(async (request, response) => {
  console.log(`the ledger got ${await text(request)}`);
  response.writeHead(201, { connection: "close" }).end();
});
await once(ledger.listen(0, "127.0.0.1"), "listening");
const address = `127.0.0.1:${(ledger.address() as AddressInfo).port}`;

await using runtime = createRuntime({ manifest: { allow: [`HttpPost "${address}"`] } });
const plugin = await runtime.loadFile(new URL("relay.iris", import.meta.url));
const settings = { secret: "an example secret", ledger: `http://${address}/entries` };

function signed(event: unknown, secret: string): unknown {
  const body = new TextEncoder().encode(JSON.stringify(event));
  return { headers: { "x-signature": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}` }, body };
}

const payment = { type: "payment.succeeded", data: { id: "p_7", cents: 1990, currency: "eur", created: 1767225600 } };
const deliveries = [
  signed(payment, settings.secret),
  signed({ type: "customer.created" }, settings.secret),
  signed(payment, "a guess"),
];

for (const delivery of deliveries) {
  console.log(
    await plugin.call("relay", [settings, delivery]).catch((error: IrisError) => `refused: ${error.message}`),
  );
}

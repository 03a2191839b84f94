import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";

/** A server on loopback. `handle` gets each request with its body read, and answers `{ status, headers, json | body }` or nothing. */
export async function serve(handle) {
  const server = createServer(async (incoming, outgoing) => {
    const request = {
      method: incoming.method,
      url: new URL(incoming.url, url),
      headers: incoming.headers,
      bytes: await buffer(incoming),
      drop: () => void incoming.socket.destroy(),
      outgoing,
    };
    const reply = await handle(request);
    if (!reply) return;
    outgoing.writeHead(reply.status ?? 200, {
      ...(reply.json && { "content-type": "application/json" }),
      ...reply.headers,
    });
    outgoing.end(reply.json ? JSON.stringify(reply.json) : reply.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, close: () => (server.closeAllConnections(), once(server.close(), "close")) };
}

// Serves the built site on this computer alone.

import { context } from "esbuild";
import { SITE } from "./paths.ts";

export async function serve(port?: number): Promise<{ url: string; stop(): Promise<void> }> {
  const server = await context({});
  const host = "127.0.0.1";
  const served = await server.serve({ servedir: SITE, host, port });
  return { url: `http://${host}:${served.port}/`, stop: () => server.dispose() };
}

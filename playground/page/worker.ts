// The worker's script. Its first message is the compiled module, and it answers each later one in turn.

import type { Arguments, Reply, Request } from "./protocol.ts";
import { Tapelift } from "./tapelift.ts";

export type Question = [request: Request, args: Arguments<Request>, bytes: Uint8Array | undefined];
export type Answer = Reply<Request> | { fault: string };

self.onmessage = (first: MessageEvent<WebAssembly.Module>) => {
  const started = Tapelift.start(first.data);
  self.onmessage = async ({ data: question }: MessageEvent<Question>) => {
    try {
      const reply = (await started).ask(...question);
      self.postMessage(reply satisfies Answer, { transfer: [reply.bytes.buffer] });
    } catch (error) {
      self.postMessage({ fault: (error as Error).message } satisfies Answer);
    }
  };
};

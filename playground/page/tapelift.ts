// Calls into the WebAssembly module, on the present thread. `wasm/exports.rs` is the other side.

import type { Arguments, Reply, Request } from "./protocol.ts";

/** All the memory that the module may take. The build gives this to the linker. */
export const MOST_MEMORY_GIB = 1;

const NEWLINE = 10;

interface Exports {
  memory: WebAssembly.Memory;
  prepare_request(length: number): number;
  answer(): void;
  reply_address(): number;
  reply_length(): number;
}

/** One instance of the module, which holds one program. */
export class Tapelift {
  private constructor(private readonly exports: Exports) {}

  static async start(module: WebAssembly.Module): Promise<Tapelift> {
    const instance = await WebAssembly.instantiate(module, { page: { milliseconds: () => performance.now() } });
    return new Tapelift(instance.exports as unknown as Exports);
  }

  /** Answers a request, or throws an error that is worded for the user. */
  ask<R extends Request>(request: R, args: Arguments<R>, bytes: Uint8Array = new Uint8Array()): Reply<R> {
    const line = new TextEncoder().encode(`${JSON.stringify({ [request]: args })}\n`);
    try {
      const address = this.exports.prepare_request(line.length + bytes.length);
      const memory = new Uint8Array(this.exports.memory.buffer);
      memory.set(line, address);
      memory.set(bytes, address + line.length);
      this.exports.answer();
    } catch (trap) {
      throw new Error(this.explain(trap));
    }
    const reply = this.reply();
    const end = reply.indexOf(NEWLINE);
    const { value, fault } = JSON.parse(new TextDecoder().decode(reply.subarray(0, end)));
    if (fault !== undefined) throw new Error(fault);
    return { value, bytes: reply.slice(end + 1) };
  }

  private reply(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.exports.memory.buffer, this.exports.reply_address(), this.exports.reply_length());
  }

  private explain(trap: unknown): string {
    if (!(trap instanceof WebAssembly.RuntimeError)) return "the program nests too deeply for the browser's stack";
    const panic = new TextDecoder().decode(this.reply());
    // Of the ways to abort, only a failed allocation leaves no message.
    return panic
      ? `tapelift ${panic}`
      : `the program needs more than the ${MOST_MEMORY_GIB} GiB that this page may use`;
  }
}

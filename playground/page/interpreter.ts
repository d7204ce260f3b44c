// The module in a worker, where no program can freeze the page.

import type { Arguments, Reply, Request } from "./protocol.ts";
import type { Answer, Question } from "./worker.ts";

/** What each worker is made from. It is fetched once. */
export interface WorkerCode {
  module: WebAssembly.Module;
  scriptUrl: string;
}

export async function fetchWorkerCode(): Promise<WorkerCode> {
  const [module, script] = await Promise.all([download("tapelift.wasm"), download("worker.js")]);
  const scriptUrl = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return { module: await WebAssembly.compile(module), scriptUrl };
}

async function download(path: string): Promise<ArrayBuffer> {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`cannot load ${path}: status ${response.status}`);
  return response.arrayBuffer();
}

/** A worker for one program. Ending it is the only way to stop an endless step, or to give its memory back. */
export class Interpreter {
  private readonly worker: Worker;
  private readonly waiting: ((answer: Answer) => void)[] = [];

  constructor(code: WorkerCode) {
    this.worker = new Worker(code.scriptUrl);
    this.worker.postMessage(code.module);
    this.worker.onmessage = ({ data }: MessageEvent<Answer>) => this.waiting.shift()?.(data);
    this.worker.onerror = () => this.waiting.shift()?.({ fault: "the browser could not start a worker" });
  }

  ask<R extends Request>(request: R, args: Arguments<R>, bytes?: Uint8Array): Promise<Reply<R>> {
    return new Promise((resolve, reject) => {
      this.waiting.push((answer) =>
        "fault" in answer ? reject(new Error(answer.fault)) : resolve(answer as Reply<R>),
      );
      this.worker.postMessage([request, args, bytes] satisfies Question);
    });
  }

  /** Whether the request that it is working on is still unanswered after `milliseconds`. */
  async isStuckFor(milliseconds: number): Promise<boolean> {
    const [present] = this.waiting;
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    return present !== undefined && this.waiting[0] === present;
  }

  /** Ends the worker. No request is answered after this, so whatever awaits one goes no further. */
  end(): void {
    this.worker.terminate();
    this.waiting.length = 0;
  }
}

import { BroadcastChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { Solution } from '../../problem/incumbents.js';

/** The other threads of one search. All presolve alike, so a point of one is a point of all. */
export class Peers {
  private readonly channel: BroadcastChannel;

  constructor(name: string) {
    this.channel = new BroadcastChannel(name).unref();
  }

  send({ x, objective }: Solution): void {
    this.channel.postMessage({ x, objective });
  }

  /** What has come since the last call. A search never yields to the event loop, so it reads the queue itself. */
  *receive(): Generator<Solution> {
    // Node takes a channel here, although its types know only of ports.
    const port = this.channel as unknown as MessagePort;
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) yield next.message as Solution;
  }
}

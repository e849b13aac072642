import { BroadcastChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { Solution } from '../../problem/incumbents.js';

/** A gain within a window: its variables, and the binaries that changed, each as 2·binary + its new value. */
export interface Move {
  readonly window: readonly number[];
  readonly flips: readonly number[];
}

/** A thread that takes no moves keeps only the latest so many. */
const MOST_MOVES = 20_000;

/** The other threads of one search. All presolve alike, so a point of one is a point of all. */
export class Peers {
  /** Whether one of them has a proof. */
  hasProof = false;
  private readonly channel: BroadcastChannel;
  private readonly solutions: Solution[] = [];
  private moves: Move[] = [];

  constructor(name: string) {
    this.channel = new BroadcastChannel(name).unref();
    this.channel.onmessage = ({ data }): void => this.file(data as Solution | Move);
  }

  send(message: Solution | Move): void {
    this.channel.postMessage(message);
  }

  takeSolutions(): Solution[] {
    this.read();
    return this.solutions.splice(0);
  }

  takeMoves(): Move[] {
    this.read();
    return this.moves.splice(0);
  }

  close(): void {
    this.channel.close();
  }

  /** A strategy never yields to the event loop, so this reads the queue itself. */
  private read(): void {
    // Node takes a channel here, although its types know only of ports.
    const port = this.channel as unknown as MessagePort;
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
      this.file(next.message as Solution | Move);
  }

  private file(message: Solution | Move): void {
    if ('x' in message) this.solutions.push(message);
    else this.moves.push(message);
    if (this.moves.length > 2 * MOST_MOVES) this.moves = this.moves.slice(MOST_MOVES);
  }
}

import { InputError } from '../input-error.js';
import { ShellSession } from './shell-session.js';

/** Lends shells, and keeps them for the next command. */
export class ShellPool {
  private readonly all = new Set<ShellSession>();
  private readonly idle: ShellSession[] = [];
  private isClosed = false;

  /** The shell that is lent has an empty workspace. It is closed if the work fails. */
  async lend<T>(work: (session: ShellSession) => Promise<T>): Promise<T> {
    if (this.isClosed) throw new InputError('the run was stopped');
    const kept = this.idle.pop();
    const session = kept?.isOpen ? kept : new ShellSession();
    this.all.add(session);
    try {
      const result = await work(session);
      session.workspace.clear();
      this.idle.push(session);
      return result;
    } catch (error) {
      await session.close();
      this.all.delete(session);
      throw error;
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.all].map((session) => session.close()));
  }
}

import { fileWith } from './environment.js';

/** An environment in which every Node process and thread first runs these pieces of CommonJS. */
export function preloading(...pieces) {
  const file = fileWith('preload.cjs', pieces.map((piece) => `{ ${piece} }`).join('\n'));
  return { NODE_OPTIONS: `--require ${JSON.stringify(file)}` };
}

/** As `useTickingClock`, for a command whose time limits cannot be replaced by iterations. */
export const TICKING_CLOCK = 'let now = 0; performance.now = () => ++now;';

/** Presses Ctrl-C as the command prints this to standard error, so that it has no time to go on. */
export const interruptAt = (pattern) => `
  const write = process.stderr.write.bind(process.stderr);
  process.stderr.write = (text, ...rest) => {
    if (${pattern}.test(text)) process.kill(process.pid, 'SIGINT');
    return write(text, ...rest);
  };`;

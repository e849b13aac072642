/** The line that starts here, without its newline. A large file is walked so, and never split as a whole. */
export function lineAt(text: string, start: number): string {
  const end = text.indexOf('\n', start);
  return text.slice(start, end < 0 ? undefined : end);
}

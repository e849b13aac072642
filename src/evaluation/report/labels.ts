export function describeLabels(labels: readonly (readonly [name: string, value: unknown])[]): string {
  return labels.map(([name, value]) => `${name}=${String(value)}`).join(' ');
}

/** The hash of a module's minified, tree-shaken bundle, and the packages that it imports. */
export interface CodeHash {
  readonly hash: string;
  readonly packages: readonly string[];
}

/** The build writes the module. */
export declare const codeHashes: Readonly<Record<'stages' | 'solvers' | 'methods', Readonly<Record<string, CodeHash>>>>;

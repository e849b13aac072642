/** The compiled kernels, in base64. The build writes the module. */
export declare const binary: string;

// The compiled kernels, in base64. The build writes the module.
export declare const network: string;
export declare const flips: string;
export declare const pivots: string;
export declare const interior: string;
export declare const wakes: string;
export declare const spins: string;
export declare const assignments: string;
export declare const chains: string;

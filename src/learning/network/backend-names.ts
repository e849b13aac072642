import { choice } from '../../base/options.js';

export const BACKEND_CHOICES = ['auto', 'simd', 'tensorflow'] as const;

export type BackendChoice = (typeof BACKEND_CHOICES)[number];
export type BackendName = Exclude<BackendChoice, 'auto'>;

/** The option of whatever runs the network. */
export const backendOptions = { backend: choice(BACKEND_CHOICES, 'auto') };

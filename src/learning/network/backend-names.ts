export const BACKEND_CHOICES = ['auto', 'simd', 'tensorflow'] as const;

export type BackendChoice = (typeof BACKEND_CHOICES)[number];
export type BackendName = Exclude<BackendChoice, 'auto'>;

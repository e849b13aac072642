export const WAKE_NAMES = ['jensen', 'gaussian'] as const;

export type WakeName = (typeof WAKE_NAMES)[number];

/** Made by the build, and found by the JSON text of their schemas. */
export const validators: ReadonlyMap<string, (value: unknown) => boolean>;

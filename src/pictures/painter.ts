/**
 * Names a module in `src/pictures/painters/` whose default export takes an `Input` and returns a canvas. The
 * module is loaded only by the drawing process, so the rest of Garrison imports nothing from it but types.
 */
export interface Painter<Input> {
  readonly name: string;
  /** Never set: it carries the type of what the painter takes. */
  readonly takes?: (input: Input) => void;
}

/** `Input` is copied to another process, so it holds plain data, dates and buffers, and no functions. */
export function painter<Input>(name: string): Painter<Input> {
  return { name };
}

export interface Commission {
  readonly painter: string;
  readonly input: unknown;
}

export type Artwork = { readonly png: Buffer } | { readonly failure: string };

// The module draws on white paper. This turns its colours into those of the dark theme.

import type { Rgb } from "./protocol.ts";

export const darkTheme = matchMedia("(prefers-color-scheme: dark)");

/** What white becomes, in each channel. It is `--paper` in the style sheet. */
const DARK_PAPER = 20;

/** In the dark theme, reverses the lightness of RGBA `pixels` and keeps their hues. */
export function applyTheme(pixels: Uint8ClampedArray): Uint8ClampedArray {
  if (!darkTheme.matches) return pixels;
  const themed = pixels.slice();
  for (let start = 0; start < pixels.length; start += 4) {
    const [red, green, blue] = [pixels[start] ?? 0, pixels[start + 1] ?? 0, pixels[start + 2] ?? 0];
    const shift = 255 - Math.max(red, green, blue) - Math.min(red, green, blue);
    for (let at = start; at < start + 3; at++) {
      themed[at] = DARK_PAPER + ((pixels[at] ?? 0) + shift) * (1 - DARK_PAPER / 255);
    }
  }
  return themed;
}

/** A colour of the module's, as CSS in the present theme. */
export function themed(colour: Rgb): string {
  return `rgb(${applyTheme(Uint8ClampedArray.of(...colour, 255))
    .subarray(0, 3)
    .join(" ")})`;
}

/** Black or white, whichever can be read on a pixel. */
export function inkOn([red = 0, green = 0, blue = 0]: Uint8ClampedArray): string {
  return 0.3 * red + 0.59 * green + 0.11 * blue > 128 ? "#000" : "#fff";
}

"""What the page draws, as JSON. `static/types.d.ts` has the same shapes."""

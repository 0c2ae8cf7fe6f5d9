import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      // Names stay text only as long as nothing parses text as markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  {
    files: ["src/steadyline/report/**"],
    languageOptions: { sourceType: "script", globals: { templates: "readonly", vegaEmbed: "readonly" } },
  },
];

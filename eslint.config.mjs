import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    files: ["assets/js/*.js"],
    languageOptions: {
      sourceType: "script",
      globals: {
        ...globals.browser,
        dash_ag_grid: "readonly",
        dash_clientside: "readonly",
        Plotly: "readonly",
        varprism: "readonly",
      },
    },
    rules: {
      eqeqeq: "error",
      "no-implicit-coercion": "error",
      "no-implicit-globals": ["error", { lexicalBindings: true }],
      "no-nested-ternary": "error",
      "no-unused-expressions": "error",
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "no-var": "error",
      "one-var": ["error", "never"],
      "prefer-const": "error",
    },
  },
];

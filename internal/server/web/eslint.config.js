import js from "@eslint/js";

const markup = "Names come from users' files. Build elements with dom.js, so that text stays text.";

export default [
  js.configs.recommended,
  {
    rules: {
      "no-undef": "off", // tsc knows the browser's globals
      eqeqeq: "error",
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: markup })),
      ],
    },
  },
  { ignores: ["static/api.js"], rules: { "no-restricted-globals": ["error", "fetch", "EventSource"] } },
];

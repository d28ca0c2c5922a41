import dtor from "ts-dtor/eslint-plugin";
import tseslint from "typescript-eslint";

const parserOptions = { projectService: true, tsconfigRootDir: import.meta.dirname };

export default [
  { ignores: ["*/out"] },
  { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions } },
  dtor.configs.recommended,
];

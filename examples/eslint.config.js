import { defineConfig } from "eslint/config";
import dtor from "ts-dtor/eslint-plugin";
import tseslint from "typescript-eslint";

export default defineConfig([
  { ignores: ["*/out"] },
  {
    files: ["**/*.ts"],
    extends: [tseslint.configs.recommended, dtor.configs.recommended],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
]);

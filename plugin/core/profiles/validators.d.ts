// scripts/build.js compiles validators.js from schemas/.

export interface SchemaError {
  instancePath: string;
  message?: string;
  data?: unknown;
  params: { additionalProperty?: string; allowedValues?: string[] };
  parentSchema?: { properties?: Record<string, unknown> };
}

export interface Validator {
  (value: unknown): boolean;
  errors?: SchemaError[] | null;
}

export const profile: Validator;
export const config: Validator;
export const graph: Validator;
export const state: Validator;

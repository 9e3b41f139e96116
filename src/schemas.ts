import { createRequire } from 'node:module';
import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';

const require = createRequire(import.meta.url);
let ajv: Ajv | undefined;

/** Compiles schemas/NAME.schema.json on first use, with the files that it refers to. */
function validatorOf(name: string): ValidateFunction {
  ajv ??= new Ajv({ discriminator: true, allowUnionTypes: true, strictTypes: false, strictTuples: false, validateSchema: false });
  register(ajv, `${name}.schema.json`);
  return ajv.getSchema(`${name}.schema.json`)!;
}

function register(ajv: Ajv, file: string): void {
  if (ajv.schemas[file]) return;
  const schema: object = require(`tolband/schemas/${file}`);
  ajv.addSchema(schema, file);
  for (const [, other] of JSON.stringify(schema).matchAll(/"\$ref":"([^"#]+)/g)) register(ajv, other);
}

export interface SchemaFault {
  /** The steps from the root to the value at fault. */
  path: string[];
  message: string;
}

function describe({ keyword, params, message }: ErrorObject): string {
  if (keyword === 'enum') return `must be one of ${params.allowedValues.join(', ')}`;
  if (keyword === 'const') return `must be ${JSON.stringify(params.allowedValue)}`;
  if (keyword === 'additionalProperties') return `has the unknown field "${params.additionalProperty}"`;
  if (keyword === 'discriminator') return `has the unknown ${params.tag} ${JSON.stringify(params.tagValue)}`;
  return message ?? 'is not valid';
}

/** The first way in which the data breaks schemas/NAME.schema.json, if any. */
export function findSchemaFault(name: string, data: unknown): SchemaFault | undefined {
  const validate = validatorOf(name);
  if (validate(data)) return undefined;
  const [error] = validate.errors!;
  return { path: error.instancePath.split('/').slice(1), message: describe(error) };
}

/** As in `points[2][0] must be number`. */
export function formatFault({ path, message }: SchemaFault): string {
  const place = path.map((step, i) => (/^\d+$/.test(step) ? `[${step}]` : i ? `.${step}` : step)).join('');
  return `${place || 'it'} ${message}`;
}

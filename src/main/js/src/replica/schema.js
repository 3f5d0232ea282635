// The component types of a world, and how their fields on the wire become objects.

/**
 * @typedef {'bool' | 'record' | 'int' | 'long' | 'entity' | 'fixed' | 'float' | 'double' | 'string' | 'json'} Kind
 * @typedef {{ name: string, fields: { name: string, kind: Kind, step?: number }[] }} DeclaredType
 * @typedef {{ bytes: Uint8Array, value: unknown }} Text
 * @typedef {number | bigint | Text | null} Cell A field as on the wire. Only `long` and `double` take a BigInt.
 * @typedef {Cell[]} Row One component.
 * @typedef {(Row | undefined)[]} Rows One entity, in the order of the schema.
 */

/**
 * @typedef {object} Field
 * @property {string} name with the names of the records around it
 * @property {string} key its own name
 * @property {number} index in the row
 * @property {Kind} kind
 * @property {number} step
 * @property {Field[]} inner the fields of a record
 */

/** @type {Record<Kind, Cell>} */
const STARTS = {
  bool: 0,
  record: 0,
  int: 0,
  long: 0n,
  entity: 0,
  fixed: 0,
  float: 0,
  double: 0n,
  string: null,
  json: null,
};

const scratch = new DataView(new ArrayBuffer(8));

export class ComponentType {
  /** @type {Field[]} All, in the order of the wire. */
  fields = [];
  /** @type {Field[]} Those that are in no nested record. */
  outer = [];

  /** @param {DeclaredType} declared */
  constructor({ name, fields }) {
    this.name = name;
    for (const { name, kind, step = 1 } of fields) {
      if (!Object.hasOwn(STARTS, kind)) throw new RangeError(`${this.name}.${name} is of the unknown kind ${kind}`);
      const around = this.fields.filter((other) => other.kind === 'record' && name.startsWith(`${other.name}.`)).pop();
      const key = around ? name.slice(around.name.length + 1) : name;
      const field = { name, key, index: this.fields.length, kind, step, inner: [] };
      this.fields.push(field);
      (around?.inner ?? this.outer).push(field);
    }
    this.start = this.fields.map(({ kind }) => STARTS[kind]);
  }

  /** @param {Row} row */
  build(row) {
    return build(this.outer, row);
  }
}

/**
 * @param {Field[]} fields
 * @param {Row} row
 */
function build(fields, row) {
  /** @type {Record<string, unknown>} */
  const object = {};
  for (const field of fields) object[field.key] = valueOf(field, row);
  return Object.freeze(object);
}

/**
 * @param {Field} field
 * @param {Row} row
 * @returns {unknown}
 */
export function valueOf(field, row) {
  const cell = /** @type {any} */ (row[field.index]);
  switch (field.kind) {
    case 'float':
      scratch.setInt32(0, cell);
      return scratch.getFloat32(0);
    case 'double':
      scratch.setBigInt64(0, cell);
      return scratch.getFloat64(0);
    case 'int':
      return cell;
    case 'fixed':
      return cell * field.step;
    case 'long':
      return Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
    case 'entity':
      return cell || null;
    case 'bool':
      return cell === 1;
    case 'record':
      return cell ? build(field.inner, row) : null;
    default:
      return cell && cell.value;
  }
}

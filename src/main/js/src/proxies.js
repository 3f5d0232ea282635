// Lets what the client hands out work inside a Proxy, which has none of its target's private fields or its identity.

const REVEAL = Symbol('reveal');
const CANARY = Symbol('canary');
const FROZEN = Object.freeze({});

/** @type {object | undefined} A proxy may wrap what a function returns, but it cannot reach this. */
let revealed;

/**
 * Lets `original` find an object from any proxy of it. Its constructor calls this.
 * @param {object} object
 */
export function identify(object) {
  Object.defineProperty(object, REVEAL, { value: () => void (revealed = object), configurable: true });
}

/**
 * The object that a proxy stands for. Anything else is given back.
 * @template T
 * @param {T} value
 * @returns {T}
 */
export function original(value) {
  /** @type {any} */ (value)?.[REVEAL]?.();
  const found = /** @type {T | undefined} */ (revealed);
  revealed = undefined;
  return found ?? value;
}

/**
 * An option that is one of the platform's objects, such as a signal, as it was before a proxy of the options wrapped it.
 * Such objects refuse a proxy as their `this`.
 * @template {object} Options
 * @template {keyof Options} Name
 * @param {Options | undefined} options
 * @param {Name} name
 * @returns {Options[Name] | undefined}
 */
export function unwrapped(options, name) {
  const given = options?.[name];
  if (!isObject(given)) return given;
  const held = Object.getOwnPropertyDescriptor(options, name)?.value;
  return held && Object.getPrototypeOf(held) === Object.getPrototypeOf(given) ? held : given;
}

/**
 * Has each method and accessor of a class run on the original. Vue is told to make no proxy at all, so that there the
 * objects also stay equal to themselves.
 * @param {{ prototype: object }} type its instances must be identified
 * @param {string[]} except members that see to it themselves, or that are not for the application
 */
export function seeThroughProxies({ prototype }, ...except) {
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (name === 'constructor' || except.includes(name)) continue;
    for (const part of /** @type {const} */ (['value', 'get', 'set'])) {
      if (member[part]) member[part] = onOriginal(member[part]);
    }
    Object.defineProperty(prototype, name, member);
  }
  Object.defineProperties(prototype, {
    __v_skip: { value: true, configurable: true },
    [CANARY]: { value: FROZEN, configurable: true },
  });
}

/** @param {Function} method */
function onOriginal(method) {
  /** @this {object} */
  return function (/** @type {unknown[]} */ ...args) {
    return method.apply(original(this), args);
  };
}

/**
 * Binds a promise's methods, which refuse a proxy as their `this`.
 * @template {Promise<unknown>} P
 * @param {P} promise
 */
export function awaitable(promise) {
  for (const name of /** @type {const} */ (['then', 'catch', 'finally'])) {
    Object.defineProperty(promise, name, { value: promise[name].bind(promise), configurable: true, writable: true });
  }
  return promise;
}

/**
 * Whether this is a proxy that wraps even frozen objects. The language forbids it to wrap what their fields hold.
 * @param {any} receiver
 */
export function wrapsFrozen(receiver) {
  return receiver[CANARY] !== FROZEN;
}

/** @type {WeakMap<object, any>} */
const twins = new WeakMap();

/**
 * An equal frozen value that such a proxy can read, as it has a getter in place of each field that holds an object.
 * Getters are slow to make and to read, so nobody else gets them.
 * @template T
 * @param {T} value
 * @returns {T}
 */
export function wrappable(value) {
  if (!isObject(value) || !Object.isFrozen(value) || !Object.values(value).some(isObject)) return value;
  if (!twins.has(value)) {
    const twin = Object.assign(Array.isArray(value) ? [] : {}, value);
    for (const [key, inner] of Object.entries(value)) {
      if (isObject(inner)) Object.defineProperty(twin, key, { get: () => wrappable(inner), enumerable: true });
    }
    // A release is verified by its bytes, which no proxy can read.
    if (REVEAL in value) Object.defineProperty(twin, REVEAL, { get: () => value[REVEAL] });
    twins.set(value, Object.freeze(twin));
  }
  return twins.get(value);
}

/**
 * A live view of an object, whose frozen values are `wrappable`.
 * @template {object} T
 * @param {T} record
 * @returns {T}
 */
export function wrappableValues(record) {
  if (!twins.has(record))
    twins.set(record, new Proxy(record, { get: (_, key) => wrappable(Reflect.get(record, key)) }));
  return twins.get(record);
}

/**
 * @param {unknown} value
 * @returns {value is object}
 */
function isObject(value) {
  return typeof value === 'object' && value !== null;
}

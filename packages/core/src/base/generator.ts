function generatorBase(): ObjectConstructor {
  function Base(): void {}
  Base.prototype = Object.getPrototypeOf(function* () {}).prototype;
  return Base as unknown as ObjectConstructor;
}

/**
 * For iterators that behave as generators do and have their prototype, but are written out: the engine can inline such
 * a `next` into a loop, and then allocates no result.
 */
export const GeneratorBase: ObjectConstructor = /* @__PURE__ */ generatorBase();

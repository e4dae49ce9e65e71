/* The entries of core that these tests use, as one module that can be bundled for another realm. */
export * from '../../src/encoding.ts';
export * from '../../src/index.ts';
export * from '../../src/keyed.ts';

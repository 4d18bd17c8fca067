declare const importBrand: unique symbol;

/** Something to pass to `import()`: a configuration, a selector, a post-processor and so on. */
export interface Import {
  readonly [importBrand]: true;
}

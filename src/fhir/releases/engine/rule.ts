import type { JsonObject } from '../../model/json.js';
import type { WriteContext } from '../release.js';

/**
 * One difference between R4 and a release. It may change the keys of `node`, a copy of something
 * of the R4 type `type`, but nothing that they hold. In both directions the node's children are
 * in the release's form: they are written before it, and read after it.
 */
export interface Rule {
  write?: (node: JsonObject, type: string, writing: Writing) => void;
  read?: (node: JsonObject, type: string, reading: Reading) => void;
}

/** The rules for each R4 resource, part of a resource or data type. Reading runs them backwards. */
export type Differences = Readonly<Record<string, readonly Rule[]>>;

export interface Writing {
  context: WriteContext;
  /** The R4 resource behind a Reference: a contained one, or one that the context has. */
  resolve: (reference: JsonObject) => JsonObject | undefined;
  /** The R4 type of a Reference's target, where it can be told. */
  typeOf: (reference: JsonObject) => string | undefined;
  /** The release's name for the type of this order, or for that of an order that is not at hand. */
  orderTypeOf: (order?: JsonObject) => string;
  write: (node: JsonObject, type: string) => JsonObject;
}

export interface Reading {
  /** The resources that reading has made, for the result to contain. */
  contained: JsonObject[];
  read: (node: JsonObject, type: string) => JsonObject;
}

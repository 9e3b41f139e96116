/** What a Grasshopper component is, and how Hops is told of it. */
import type { Model } from '../../src/model/model.js';
import type { Kind, Values } from './values.js';

export interface Parameter<K extends Kind = Kind> {
  kind: K;
  nickname: string;
  description: string;
  /** A `list` reaches the solver whole. Items, also those of a `tree`, reach it one at a time. */
  access?: 'item' | 'list' | 'tree';
  /** An input without one is needed. */
  default?: Values[K];
  minimum?: number;
  maximum?: number;
}

export type Parameters = Record<string, Parameter>;

type Arguments<P extends Parameters> = {
  [Name in keyof P]: P[Name] extends { access: 'list' } ? Values[P[Name]['kind']][] : Values[P[Name]['kind']];
};

/** The Rhino document that asks, and where to tell it things. */
export interface Document extends Pick<Model, 'units' | 'tolerance' | 'angleTolerance'> {
  warn(message: string): void;
  fail(message: string): void;
}

export interface Component<I extends Parameters = Parameters, O extends Parameters = Parameters> {
  name: string;
  description: string;
  inputs: I;
  outputs: O;
  /** An output that is left out stays empty. */
  solve(inputs: Arguments<I>, document: Document): Promise<Partial<Arguments<O>>>;
}

/** Checks a solver against its parameters' types. */
export function component<const I extends Parameters, const O extends Parameters>(definition: Component<I, O>): Component {
  return definition as unknown as Component;
}

const COUNTS = {
  item: { AtLeast: 1, AtMost: 1 },
  list: { AtLeast: 1, AtMost: 2 ** 31 - 1 },
  tree: { AtLeast: -1, AtMost: -1, TreeAccess: true },
};

/** The reply to `GET /<name>`. */
export function describeComponent({ name, description, inputs, outputs }: Component): object {
  const named = (Name: string, { kind, nickname, description }: Parameter): object => ({
    Name,
    Nickname: nickname,
    Description: description,
    ParamType: kind,
  });
  return {
    Uri: `/${name}`,
    Name: name,
    Category: 'tolband',
    Description: description,
    Inputs: Object.entries(inputs).map(([Name, input]) => ({
      ...named(Name, input),
      ...COUNTS[input.access ?? 'item'],
      Default: input.default,
      Minimum: input.minimum,
      Maximum: input.maximum,
    })),
    Outputs: Object.entries(outputs).map(([Name, output]) => named(Name, output)),
  };
}

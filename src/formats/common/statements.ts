import { parseDecimal } from '../../base/files/decimal.js';

/** What a comment says about the problem. */
export interface Statement {
  readonly kind: 'offset' | 'scale' | 'sense' | 'vartype';
  /** A number, which is NaN if it cannot be read, or a word in lower case. */
  readonly value: number | string;
  /** How surely it is meant: spelt as a known program writes it, alone in its comment, or only mentioned there. */
  readonly form: 'convention' | 'alone' | 'mention';
  /** Whether it says that it is about the objective, and so is no note on a parameter of the model. */
  readonly namesObjective: boolean;
}

const KEY_WORDS = /offset|const|scal|sense|max|min|type|domain/i;
const OBJECTIVE = /obj|energy|constant term/i;
/** Zimpl lists the model's parameters, whatever they are called. */
const PARAMETER = /^param\s/;
const TO_VALUE = String.raw`["']?[\s:=,;"']{1,40}`;
const FILLER = String.raw`(?:[ _](?:term|factor|value|of|in|the|objective|energy|is)){0,5}`;
const AMOUNT = new RegExp(
  String.raw`(?<![a-z]|(?:index|node|vertex|penalty|lagrange)[ _-])(?:(?:obj(?:ective)?|energy|qubo|ising)[ ._-]{0,2})?` +
    String.raw`(offset|const(?:ant)?|scal(?:e|ing))${FILLER}${TO_VALUE}([-+−]?\.?\d[^\s;)}"']*)`,
  'gi',
);
/** Those of Zimpl and QOBLIB, of SCIP, of bqpjson and QUBOTools, and of GLPK. */
const CONVENTION = /^(ObjectiveOffset\s|(Obj\. )?(offset|scale)\s*[:=]|constant term( of objective)?\s*=)/i;
const SENSE = new RegExp(
  String.raw`(?:(?:obj(?:ective)?[ _]?)?sense|objective|direction|goal)${TO_VALUE}(min|max)(?:imi[sz](?:e|ation)|imum)?(?![\w-])` +
    String.raw`|\b(min|max)imi[sz]\w*(?: problem)?`,
  'gi',
);
const VARTYPE = new RegExp(
  String.raw`(?:var(?:iable)?[ _]?type|domain)${TO_VALUE}(?:Vartype\.)?(spin|ising|binary|bool|integer|real|continuous)`,
  'gi',
);
const VARTYPES: Readonly<Record<string, string>> = { ising: 'spin', bool: 'binary' };

/** `comment` is without the characters that mark it as one. */
export function statementsIn(comment: string): Statement[] {
  if (!KEY_WORDS.test(comment) || PARAMETER.test(comment)) return [];
  const all = (pattern: RegExp, read: (found: string[]) => Pick<Statement, 'kind' | 'value'>): Statement[] =>
    Array.from(comment.matchAll(pattern), (found) => {
      const isAlone = found[0].length === comment.length;
      const aloneForm = CONVENTION.test(comment) || /^(sense|vartype)\s*[:=]/i.test(comment) ? 'convention' : 'alone';
      return { ...read(found), form: isAlone ? aloneForm : 'mention', namesObjective: OBJECTIVE.test(found[0]) };
    });
  return [
    ...all(AMOUNT, ([, key, value]) => ({
      kind: /^scal/i.test(key) ? 'scale' : 'offset',
      value: parseDecimal(value.replace('−', '-').replace(/[.,]$/, '')),
    })),
    ...all(SENSE, ([, keyed, bare]) => ({ kind: 'sense', value: (keyed ?? bare).toLowerCase() })),
    ...all(VARTYPE, ([, word]) => ({ kind: 'vartype', value: VARTYPES[word.toLowerCase()] ?? word.toLowerCase() })),
  ];
}

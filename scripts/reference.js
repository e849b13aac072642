// Writes the manual's tables of options and flags, from the pipeline schema and the command line's own definitions.
// A table stands between two comments:
//   <!-- from the schema: options train -->        <!-- end -->
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { format, resolveConfig } from 'prettier';

const root = fileURLToPath(new URL('..', import.meta.url));
const BLOCK = /(<!-- from the schema: (.*?) -->)[^]*?(<!-- end -->)/g;

export const PAGES = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => join(root, 'docs', name));

/** What the page should hold, given the command line's root command and the search's registry. */
export async function currentText(page, { program, STRATEGIES }) {
  const schema = JSON.parse(readFileSync(join(root, 'schema/pipeline.schema.json'), 'utf8'));
  const stage = schema.properties.stages.additionalProperties;
  const kinds = new Map(stage.allOf.map((rule) => [rule.if.properties.uses.const, rule.then.properties]));
  const writers = {
    options: (...names) => optionsTable(kinds, names),
    inputs: () => inputsTable(kinds),
    keys: (name) => keysTable(name ? stage.properties[name].anyOf[0] : stage),
    strategies: () => strategiesTable(STRATEGIES),
    commands: () => commandSections(program).join('\n\n'),
  };
  const text = readFileSync(page, 'utf8').replace(BLOCK, (_, start, request, end) => {
    const [what, ...names] = request.split(' ');
    return `${start}\n\n${writers[what](...names)}\n\n${end}`;
  });
  return format(text, { ...(await resolveConfig(page)), filepath: page });
}

/** `A and B` gives the options that two kinds share, and `A but B` those in which A differs. */
function optionsTable(kinds, [kind, relation, other]) {
  const optionsOf = (name) => kinds.get(name).with.properties;
  const rows = Object.entries(optionsOf(kind))
    .filter(([name, option]) => !other || isDeepStrictEqual(option, optionsOf(other)[name]) === (relation === 'and'))
    .map(([name, { description, anyOf }]) => {
      const [{ default: usual, enum: values, else: orModule }] = anyOf;
      const choices = orModule ? [...orModule.enum.map(code), 'your module'] : values?.map(code);
      return [code(name), usual === undefined ? '' : code(usual), withChoices(description, choices)];
    });
  return table(['Option', 'Default', 'Meaning'], rows);
}

function inputsTable(kinds) {
  const rows = [...kinds].flatMap(([kind, { inputs }]) =>
    Object.entries(inputs.properties).map(([name, { description }], k) => [
      k ? '' : code(kind),
      code(name),
      description,
    ]),
  );
  return table(['Kind', 'Input', 'Takes'], rows);
}

function strategiesTable(strategies) {
  const rows = Object.entries(strategies).flatMap(([name, [{ options = {} }]]) =>
    Object.entries(options).map(([option, spec]) => [code(`${name}.${option}`), code(spec.default), spec.meaning]),
  );
  return table(['Parameter', 'Default', 'Meaning'], rows);
}

function keysTable({ properties }) {
  return table(
    ['Key', 'Meaning'],
    Object.entries(properties).map(([name, { description }]) => [code(name), description]),
  );
}

function commandSections(command, path = 'mbqp') {
  if (command.commands.length > 0)
    return command.commands.flatMap((each) => commandSections(each, `${path} ${each.name()}`));
  const rowOf = (name, { description, argChoices, defaultValue, mandatory }) => {
    const [, meaning, usual = ''] = /^(.*?)(?: \(default: (.*)\))?$/.exec(description);
    const text = withChoices(capitalised(meaning), argChoices?.map(code)) + (mandatory ? ' (required)' : '');
    return [code(name), defaultValue === undefined ? usual : code(defaultValue), text];
  };
  const rows = [
    ...command.registeredArguments.map((each) => rowOf(each.name(), each)),
    ...command.options.map((each) => rowOf(each.flags, each)),
  ];
  const usage = `${capitalised(command.description())}: ${code(`${path} ${command.usage()}`)}`;
  return [`## ${path}\n\n${usage}\n\n${table(['Argument or flag', 'Default', 'Meaning'], rows)}`];
}

function withChoices(meaning, choices) {
  return choices ? `${meaning}: ${new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(choices)}` : meaning;
}

function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

const code = (value) => `\`${value}\``;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { importSources } = await import('../bench/sources.js');
  const sources = await importSources('cli/program', 'solvers/search/registry');
  for (const page of PAGES) writeFileSync(page, await currentText(page, sources));
}

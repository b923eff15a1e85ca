// The paths in JavaScript and TypeScript. Nothing is run: what is put together from constants is worked out here.
import { parse, type ParserPlugin } from '@babel/parser';
import type { CallExpression, NewExpression, Node } from '@babel/types';
import { LIMITS } from '../support/limits';
import { asObject } from '../support/values';
import { HERE, isPassedOver, listsProjects, namesPackages, UNKNOWN, type Mention, type Use } from './mention';
import { stringMentions } from './shell-commands';

const LOADERS = /^(require|require\.resolve|import\.meta\.resolve|jest\.requireActual)$/;
const JOINERS = /(^|\.)(join|resolve|joinPathFragments)$/;
const WRAPPERS = /(^|\.)(fileURLToPath|normalize)$/;
/** Which branch is taken cannot be known, so the names of each count. */
const OPTIONAL_PARTS = /^(ConditionalExpression|LogicalExpression|SpreadElement)$/;
const CONSTANTS: Record<string, string> = {
  __dirname: HERE,
  __filename: `${HERE}/_`,
  'import.meta.dirname': HERE,
  'import.meta.url': `${HERE}/_`,
  'import.meta.filename': `${HERE}/_`,
};

const isNode = (value: unknown): value is Node => typeof asObject(value).type === 'string';

/** Runs for every node of every config, so it makes no list but its result. */
function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key in node) {
    const value: unknown = node[key as keyof Node];
    if (isNode(value)) children.push(value);
    if (!Array.isArray(value) || key.endsWith('Comments')) continue;
    for (const item of value) if (isNode(item)) children.push(item);
  }
  return children;
}

function nameOf(node: Node): string {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'StringLiteral') return node.value;
  if (node.type === 'MetaProperty') return 'import.meta';
  return node.type === 'MemberExpression' ? `${nameOf(node.object)}.${nameOf(node.property)}` : '';
}

/** Whether an item in a list of projects is an object, or maps to objects. Such an item names no other config file. */
function isInlineConfig(node: Node | null | undefined): boolean {
  if (node?.type === 'SpreadElement' || node?.type === 'ReturnStatement') return isInlineConfig(node.argument);
  if (node?.type === 'CallExpression') return nameOf(node.callee).endsWith('.map') && isInlineConfig(node.arguments[0]);
  if (node?.type === 'ArrowFunctionExpression') return isInlineConfig(node.body);
  return node?.type === 'BlockStatement' ? isInlineConfig(node.body.at(-1)) : node?.type === 'ObjectExpression';
}

class MentionCollector {
  public readonly mentions: Mention[] = [];
  private readonly variables = new Map<string, string>();
  private readonly values = new Map<Node, string>();

  public visit(node: Node): void {
    if (node.type === 'ImportDeclaration' && node.importKind === 'type') return;
    if (node.type === 'ObjectProperty' && isPassedOver(nameOf(node.key))) return this.visitLoadsIn(node.value);
    if ('source' in node && node.source) return this.note(node.source, 'load');
    if (node.type === 'TSExternalModuleReference') return this.note(node.expression, 'load');
    if (node.type === 'VariableDeclarator' && node.init) {
      const value = this.valueOf(node.init);
      this.variables.set(nameOf(node.id), value.length > LIMITS.pathLength ? UNKNOWN : value);
    }
    if (node.type === 'CallExpression' && LOADERS.test(nameOf(node.callee)) && node.arguments[0]) {
      return this.note(node.arguments[0], 'load');
    }
    if (node.type === 'ObjectProperty' && /^(preset|extends)$/.test(nameOf(node.key))) {
      for (const base of node.value.type === 'ArrayExpression' ? childrenOf(node.value) : [node.value]) {
        this.note(base, 'load');
      }
    }
    if (node.type === 'ObjectProperty' && namesPackages(nameOf(node.key))) this.noteStrings(node.value, 'name');
    if (node.type === 'ObjectProperty' && listsProjects(nameOf(node.key))) this.noteStrings(node.value, 'listing');
    if (node.type === 'StringLiteral') return this.note(node, 'text');
    if (['TemplateLiteral', 'BinaryExpression'].includes(node.type)) this.note(node, 'text');
    else if (this.isPathCall(node)) return this.note(node, 'path');
    childrenOf(node).forEach((child) => this.visit(child));
  }

  /** The strings of a list or a map. One that is computed is noted as unknown. */
  private noteStrings(node: Node, use: Use, depth = 0): void {
    const holdsNames = OPTIONAL_PARTS.test(node.type) || (depth === 0 && node.type === 'ObjectExpression');
    const isList = node.type === 'ArrayExpression' || (use === 'name' && holdsNames);
    if (use === 'listing' && isInlineConfig(node)) return;
    if (!isList) return this.note(node.type === 'ObjectProperty' ? node.value : node, use);
    childrenOf(node).forEach((child) => this.noteStrings(child, use, depth + 1));
  }

  /** The paths under a key such as `exclude` are skipped, but a module that computes them is still loaded. */
  private visitLoadsIn(node: Node): void {
    if (node.type === 'CallExpression' && LOADERS.test(nameOf(node.callee))) this.visit(node);
    else childrenOf(node).forEach((child) => this.visitLoadsIn(child));
  }

  private isPathCall(node: Node): boolean {
    if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return false;
    return node.arguments.length > 0 && this.callValue(node).replaceAll(UNKNOWN, '').replaceAll('/', '') !== '';
  }

  private note(node: Node, use: Use): void {
    const [text, line] = [this.valueOf(node), (): number => node.loc?.start.line ?? 1];
    this.mentions.push(...(use === 'text' ? stringMentions(text, line) : [{ text, use, line }]));
  }

  private callValue({ callee, arguments: parts }: CallExpression | NewExpression): string {
    const name = nameOf(callee);
    const values = (): string[] => parts.map((part) => this.valueOf(part));
    if (name === 'URL' && parts.length === 2) return `${values()[1]}/../${values()[0]}`;
    if (/(^|\.)dirname$/.test(name)) return `${values()[0]}/..`;
    if (WRAPPERS.test(name)) return values()[0] ?? UNKNOWN;
    // An array's `join` and a promise's `resolve` are something else.
    const isOther =
      name.startsWith('Promise') || (callee.type === 'MemberExpression' && parts.length === 1 && name.endsWith('join'));
    return JOINERS.test(name) && !isOther ? values().join('/') : UNKNOWN;
  }

  /** Worked out once for each node, and cut off at the length of a path, so that no nesting or doubling can run away. */
  private valueOf(node: Node): string {
    const value = this.values.get(node) ?? this.evaluate(node);
    const bounded = value.length > LIMITS.pathLength && node.type !== 'StringLiteral' ? UNKNOWN : value;
    this.values.set(node, bounded);
    return bounded;
  }

  private evaluate(node: Node): string {
    if (node.type === 'StringLiteral') return node.value;
    if (node.type === 'TemplateLiteral') {
      return node.quasis
        .map((part, index) => part.value.raw + (node.expressions[index] ? this.valueOf(node.expressions[index]) : ''))
        .join('');
    }
    if (node.type === 'BinaryExpression' && node.operator === '+') {
      return this.valueOf(node.left) + this.valueOf(node.right);
    }
    if (node.type === 'CallExpression' || node.type === 'NewExpression') return this.callValue(node);
    const name = nameOf(node);
    return (Object.hasOwn(CONSTANTS, name) ? CONSTANTS[name] : this.variables.get(name)) ?? UNKNOWN;
  }
}

/** Throws for a file that does not parse, and a RangeError for one that is nested too deeply. */
export function javascriptMentions(file: string, text: string): Mention[] {
  const languages: ParserPlugin[] = /\.[cm]?ts$/.test(file) ? ['typescript'] : ['typescript', 'jsx'];
  const { program } = parse(text, {
    ...{ errorRecovery: true, allowReturnOutsideFunction: true, createImportExpressions: true, attachComment: false },
    sourceType: 'unambiguous',
    plugins: [...languages, 'decorators-legacy'],
  });
  const collector = new MentionCollector();
  collector.visit(program);
  return collector.mentions;
}

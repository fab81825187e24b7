import type { Method } from '../methods/method';
import { methods } from '../methods/registry';
import { describeRange, settingsSchema } from '../methods/settings';

function describe(method: Method): string {
  const paper = method.paperPreset({});
  const settings = Object.entries(settingsSchema(method).properties).map(([name, schema]) => {
    const inPaper = name in paper ? `; paper: ${paper[name]}` : '';
    return `  ${name}=${schema.default} (${describeRange(schema)}${inPaper})\n      ${schema.description}`;
  });
  return [`${method.id}: ${method.title} (${method.task.id})`, `  ${method.paper}`, ...settings].join('\n');
}

export function methodsCommand({ json }: { json?: boolean }): void {
  const entries = methods.map((method) => {
    const { id, task, title, paper } = method;
    return { id, task: task.id, title, paper, settings: settingsSchema(method) };
  });
  process.stdout.write(`${json ? JSON.stringify(entries) : methods.map(describe).join('\n\n')}\n`);
}

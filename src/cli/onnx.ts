import { join } from 'node:path';
import { exportOnnx } from '../notebook/onnx';
import type { RunReport } from '../notebook/runner';
import { writeWhole } from './files';

export async function saveOnnx(folder: string, report: RunReport): Promise<void> {
  const exported = await exportOnnx(report);
  for (const { name, bytes } of [exported, exported.example]) await writeWhole(join(folder, name), bytes);
  process.stderr.write(
    `${exported.name} agrees with our own result to ${exported.difference.toExponential(1)} in onnxruntime-web.\n`,
  );
}

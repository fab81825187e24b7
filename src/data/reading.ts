// The user's corrections to how one file is read. The page's form and the command's flags both come from this schema.
import { z } from 'zod';
import { InputError } from './errors';

export const SEPARATORS = { tab: '\t', semicolon: ';', comma: ',', bar: '|', space: ' ', none: '\n' };
export type Separator = keyof typeof SEPARATORS;

const name = z.string().min(1).max(1000);

export const readingSchema = z
  .strictObject({
    part: name.meta({ title: 'Part', description: 'The sheet, array or archived file to read.' }),
    encoding: z
      .string()
      .regex(/^[\w-]{1,30}$/)
      .meta({ title: 'Encoding', description: 'Such as utf-8, windows-1251, gbk or shift_jis.' }),
    separator: z
      .enum(Object.keys(SEPARATORS) as Separator[])
      .meta({ title: 'Separator', description: 'What stands between the cells of a line.' }),
    decimal: z
      .enum(['point', 'comma'])
      .meta({ title: 'Decimal mark', description: 'The other mark then groups thousands.' }),
    header: z
      .int()
      .min(0)
      .meta({ title: 'Header line', description: 'The line that names the columns, or 0 if none does.' }),
    missing: name.meta({
      title: 'Missing marker',
      description: 'What else stands for a missing value, such as -999 or 0; spaces between several.',
    }),
    layout: z.enum(['list', 'matrix', 'coordinates', 'wide', 'long']).meta({
      title: 'Layout',
      description: 'Edges come as a list, a matrix or coordinates; a series is wide or long.',
    }),
    id: name.meta({ title: 'Id column', description: 'It names the nodes, or the series of a long table.' }),
    ends: name.meta({ title: 'End columns', description: 'The two ends of an edge, with a comma between.' }),
    weight: name.meta({ title: 'Weight column', description: 'The strength of an edge, or none.' }),
    negative: z
      .enum(['absolute', 'drop'])
      .meta({ title: 'Negative weights', description: 'Take their absolute value, or drop those edges.' }),
    threshold: z.number().min(0).meta({ title: 'Threshold', description: 'Weaker edges are dropped.' }),
    neighbours: z
      .string()
      .regex(/^(delaunay|touch|border|[1-9]\d?)$/)
      .meta({
        title: 'Neighbours',
        description: 'For points, delaunay or how many nearest; for regions, touch or border.',
      }),
    time: name.meta({ title: 'Time column', description: 'Or none, to keep the rows in their order.' }),
    recording: name.meta({
      title: 'Recording column',
      description: 'It tells separate runs of one system apart, or none.',
    }),
    dates: z
      .enum(['day-first', 'month-first'])
      .meta({ title: 'Dates', description: 'How to read a date such as 03/04/2024.' }),
  })
  .partial();

export type Reading = z.infer<typeof readingSchema>;

/** A refusal that one of a few corrections would settle. The page offers them as buttons, and the command as flags. */
export class Question extends InputError {
  readonly role: string;
  readonly answers: readonly { label: string; reading: Reading }[];

  constructor(message: string, role: string, answers: Question['answers']) {
    super(message);
    this.role = role;
    this.answers = answers;
  }
}

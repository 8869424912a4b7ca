import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_THRESHOLD, SAMPLE_LIMITS, THRESHOLD_LIMITS } from '../filters/fields/diagnosis/options.ts';
import { wholeNumber } from './options.ts';

function share(text: string): number {
  const { min, max } = THRESHOLD_LIMITS;
  if (Number(text) >= min && Number(text) <= max) return Number(text);
  throw new InvalidArgumentError(`It must be a number from ${min} to ${max}.`);
}

export function withDiagnosisOptions(command: Command): Command {
  const options = [
    new Option('--sample <frames>', 'how many frames to look at (default: by the frame size)').argParser(
      wholeNumber(SAMPLE_LIMITS.min, SAMPLE_LIMITS.max),
    ),
    new Option(
      '--threshold <share>',
      `the share that one kind needs, or the scan is mixed (default: ${DEFAULT_THRESHOLD})`,
    ).argParser(share),
    new Option('--parity <order>', "the field order to take when in doubt (default: the file's)").choices([
      'tff',
      'bff',
    ]),
  ];
  for (const option of options) command.addOption(option.helpGroup('Diagnosis of interlacing:'));
  return command;
}

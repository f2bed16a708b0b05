import type { CapturedOutput } from '../../protocol/failure';
import { withoutColours } from '../model/wording';
import { Section } from './controls';
import { LongText } from './longText';

export function Output({ output }: { output: CapturedOutput }) {
  const streams = output.filter(({ text }) => text.trim() !== '');
  if (streams.length === 0) return null;
  return (
    <Section id="output" title="Output">
      {streams.map(({ name, text }, index) => (
        <div key={index} class="stream">
          <h3>{name}</h3>
          <pre>
            <LongText id={`output/${index}`} text={text.trimEnd()} ends={800} format={withoutColours} />
          </pre>
        </div>
      ))}
    </Section>
  );
}

import type { Statement, Variable } from '../../protocol/failure';
import { Paged, SourceLink } from './controls';
import { LongText } from './longText';

interface Props {
  owner: number;
  place: 'statement' | 'raisedAt';
  statement: Statement;
}

export function StatementView({ owner, place, statement }: Props) {
  const { source, firstLine, line, values } = statement;
  const id = `${owner}/${place}`;
  return (
    <div class={place === 'statement' ? 'statement' : 'raised-at'}>
      {place === 'raisedAt' && <span class="quiet">Raised at </span>}
      <SourceLink owner={owner} place={place} at={statement} />
      <div class="source">
        <Paged id={id} items={source.trimEnd().split('\n')} size={Math.max(8, line - firstLine + 1)}>
          {(text, index) => (
            <div key={index} class={firstLine + index === line ? 'source-line failing' : 'source-line'}>
              <span class="line-number">{firstLine + index}</span>
              <code>
                <LongText id={`${id}/${index}`} text={text} ends={200} />
              </code>
            </div>
          )}
        </Paged>
      </div>
      <Variables id={`${id}/values`} variables={values} />
    </div>
  );
}

export function Variables({ id, variables }: { id: string; variables: Variable[] }) {
  if (variables.length === 0) return null;
  return (
    <dl class="variables">
      {variables.map(({ name, value }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <LongText id={`${id}/${name}`} text={value} ends={75} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

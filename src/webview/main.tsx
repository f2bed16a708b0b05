import '@vscode/codicons/dist/codicon.css';
import './styles/base.css';
import './styles/summary.css';
import './styles/diff.css';
import './styles/lists.css';
import './styles/calls.css';
import { render } from 'preact';
import { onUpdate, recall, remember, send } from './host';
import { applyUpdate, type PageState } from './model/state';
import { Page } from './page';

let state: PageState | undefined;

onUpdate((update) => {
  // An update that was meant for the page before it was hidden.
  if (!state && !update.reset) return;
  const moved = state?.shown !== update.shown;
  state = applyUpdate(state, update);
  render(<Page state={state} />, document.body);
  if (moved) window.scrollTo(0, recall('scroll', 0));
});
window.addEventListener('scrollend', () => {
  remember('scroll', window.scrollY);
});
send({ type: 'ready' });

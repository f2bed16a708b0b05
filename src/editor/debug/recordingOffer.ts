// Step Back has been refused, because the test has no recording. One click gets a recording.
import { showInformation } from '../notify';
import type { RunFeed } from '../runFeed';

export async function offerRecording(feed: RunFeed): Promise<void> {
  const failure = feed.currentPause?.failure;
  if (!failure || failure.outline || !failure.actions.includes('restartTest')) return;
  const question = 'To step back, run this test again with a recording.';
  if (await showInformation(question, 'Restart Test with a Recording'))
    await feed.resolve(failure.id, 'restartTest', { atRaise: true });
}

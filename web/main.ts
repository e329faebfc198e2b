import './style.css';
import { Api } from './api.js';
import { byId } from './dom.js';
import { Explorer } from './explorer.js';

const dialog = byId<HTMLDialogElement>('token-dialog');

function askForToken(reason: string): void {
  byId('token-reason').textContent = reason;
  dialog.returnValue = '';
  if (!dialog.open) dialog.showModal();
}

const api = new Api(askForToken);
const explorer = new Explorer(api);

byId('open-token').addEventListener('click', () => askForToken('The token stays in this tab only.'));
dialog.addEventListener('close', () => {
  if (dialog.returnValue !== 'save') return;
  api.useToken(byId<HTMLInputElement>('token').value.trim());
  void explorer.start();
});

for (const button of document.querySelectorAll<HTMLButtonElement>('[data-copy]')) {
  button.addEventListener('click', async () => {
    const snippet = byId(button.dataset.copy as string);
    getSelection()?.selectAllChildren(snippet);
    // Without HTTPS there is no clipboard, and the selected text has to do.
    button.textContent = await (navigator.clipboard?.writeText(snippet.textContent ?? '') ?? Promise.reject()).then(
      () => 'Copied',
      () => 'Press Ctrl+C',
    );
    setTimeout(() => button.replaceChildren('Copy'), 2000);
  });
}

void explorer.start();

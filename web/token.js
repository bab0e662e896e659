// The token for a daemon that wants one. It is kept until the tab is closed.

import {dialog, h} from './dom.js';

const KEY = 'freshet.token';

/** @type {Promise<boolean> | undefined} */
let asking;

export function token() {
  return sessionStorage.getItem(KEY);
}

/**
 * Several requests may be refused at once; they share one question.
 * @param {string} reason
 * @returns {Promise<boolean>} whether one was given
 */
export function askForToken(reason) {
  asking ??= new Promise((resolve) => {
    const input = h('input', {
      id: 'token',
      type: 'password',
      required: true,
      pattern: ' *[!-~]+ *',
      autocomplete: 'current-password',
    });
    const end = (/** @type {boolean} */ given) => {
      asking = undefined;
      resolve(given);
    };
    const shown = dialog(
      'Sign in',
      h(
        'form',
        {
          onsubmit: (/** @type {Event} */ event) => {
            event.preventDefault();
            sessionStorage.setItem(KEY, input.value.trim());
            shown.close('given');
          },
        },
        h('p', {}, reason),
        h('input', {hidden: true, autocomplete: 'username', value: 'freshet'}),
        h('div', {class: 'field'}, h('label', {for: input.id}, 'Token'), input),
        h('button', {class: 'primary'}, 'Sign in'),
      ),
    );
    shown.addEventListener('close', () => end(shown.returnValue === 'given'));
    input.focus();
  });
  return asking;
}

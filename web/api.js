// The daemon's public API. Paths are relative, so the page also works under a proxy's prefix.

import {askForToken, token} from './token.js';

/** An RFC 9457 problem, or a daemon that cannot be reached (status 0). */
export class Problem extends Error {
  /** @param {Json} body */
  constructor(body) {
    super(body.detail);
    this.name = 'Problem';
    this.body = body;
  }
}

/**
 * @param {string} path
 * @param {Record<string, unknown>} parameters those that are empty are left out
 */
export function withQuery(path, parameters) {
  const given = Object.entries(parameters).filter(([, value]) => value || value === 0);
  const query = given.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`);
  return query.length ? `${path}?${query.join('&')}` : path;
}

/**
 * @param {string} path below /v1
 * @param {RequestInit} [options]
 * @returns {Promise<Response>} unless it throws a Problem
 */
export async function request(path, options = {}) {
  // A fault in the form is an everyday answer, which a 4xx would put in the browser's console.
  const sent = token();
  const headers = {Prefer: 'problems=200', ...(sent && {Authorization: `Bearer ${sent}`})};
  const response = await fetch(`v1/${path}`, {...options, headers}).catch((error) => {
    throw error.name === 'AbortError'
      ? error
      : new Problem({status: 0, detail: 'The daemon cannot be reached. Is it still running?'});
  });
  if (response.headers.get('Content-Type') === 'application/problem+json') {
    const problem = new Problem(await response.json());
    const reason = problem.message.replace(
      / Send one as .*/,
      ' Whoever runs the daemon can give you one.',
    );
    if (
      response.headers.has('WWW-Authenticate') &&
      (token() !== sent || (await askForToken(reason)))
    )
      return request(path, options);
    throw problem;
  }
  if (!response.ok) {
    throw new Problem({status: response.status, detail: `The server answered ${response.status}.`});
  }
  return response;
}

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 * @returns {Promise<Json>}
 */
export async function get(path, signal) {
  return (await request(path, {signal})).json();
}

/**
 * @param {string} path
 * @param {BodyInit} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Json>}
 */
export async function post(path, body, signal) {
  return (await request(path, {method: 'POST', body, signal})).json();
}

/**
 * Submits a scenario, and goes to its job.
 * @param {Json} scenario
 */
export async function submit(scenario) {
  const job = await post('jobs', JSON.stringify(scenario));
  location.hash = `#/jobs/${job.id}`;
}

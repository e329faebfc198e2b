import { messageOf } from '../engine/model.js';
import { codeOf } from './connection.js';

const UNTRUSTED =
  "Name the authority's certificate in the URL with sslmode=verify-full&sslrootcert=FILE, or use sslmode=no-verify to encrypt without a check";
const NOT_AUTHORIZED = '28000';

/** Adds the setting to change, where a connection failed over TLS. */
export function explained(error: unknown): unknown {
  const advice = adviceOn(codeOf(error), messageOf(error));
  if (advice === undefined) return error;
  return Object.assign(new Error(advice, { cause: error }), { code: codeOf(error) });
}

function adviceOn(code: string, message: string): string | undefined {
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID')
    return `the server's certificate is for another host (${message.trim()}). Connect by a name in it, or use sslmode=no-verify to encrypt without a check`;
  if (code === 'CERT_HAS_EXPIRED' || code === 'CERT_NOT_YET_VALID')
    return `the server's certificate was refused (${message}). Renew it, or use sslmode=no-verify to encrypt without a check`;
  if (/^(?!ERR_).*CERT|^UNABLE_TO_VERIFY|^INVALID_(?:CA|PURPOSE)$/.test(code))
    return `the server's certificate was refused (${message}). ${UNTRUSTED}`;
  if (message.includes('does not support SSL'))
    return 'the server has no TLS, which sslmode asks for. Turn it on there, or put sslmode=disable in the URL';
  if (code !== NOT_AUTHORIZED) return undefined;
  if (/no encryption|SSL off/.test(message))
    return `${message}. If the server demands TLS, put sslmode=verify-full in the URL`;
  if (message.includes('client certificate'))
    return `${message}. Beside sslmode, name yours in the URL with sslcert=FILE&sslkey=FILE`;
  return undefined;
}

/** Says why an event cannot be made into a request. Unlike fetch's own errors, it quotes nothing of the event. */
export class InvalidRequest extends Error {}

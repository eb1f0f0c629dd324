/** A request that is understood but cannot be met. The message says why, to the user. */
export class Refusal extends Error {}

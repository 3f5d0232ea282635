package dev.statewire.room;

/**
 * The event that a room gets when the handler of an {@linkplain Room#effect effect} has given up for good.
 *
 * @param effect a copy of what the room handed over
 * @param problem the message of the handler's {@link dev.statewire.session.Refusal}
 */
public record EffectFailed(Object effect, String key, String problem) {}

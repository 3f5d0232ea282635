package dev.statewire.world;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;

/** Names an entity, in a component or a message. On the wire it is its id, which a world never uses twice. */
public record Entity(@JsonValue long id) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Entity {}

    @Override
    public String toString() {
        return "#" + id;
    }
}

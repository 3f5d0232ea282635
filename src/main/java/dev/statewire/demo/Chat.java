package dev.statewire.demo;

import dev.statewire.endpoint.Endpoint;
import java.util.List;

/** What the chat's room and its clients agree on. */
final class Chat {
    sealed interface Up {}

    record Join(String nickname) implements Up {}

    record Say(String text) implements Up {}

    sealed interface Down {}

    record Said(String id, String who, String text) implements Down {}

    record People(List<Person> people) implements Down {}

    record Person(String id, String nickname, boolean connected) {}

    static final Endpoint<Up, Down> ENDPOINT =
            Endpoint.of("chat", Up.class, Down.class).withConnect(Join.class);

    private Chat() {}
}
